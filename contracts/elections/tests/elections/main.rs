mod casting;
mod drafts;
mod life;
mod roll;
mod secret;
mod station;
mod vectors;
