mod casting;
mod drafts;
mod life;
mod roll;
mod station;
mod vectors;
