mod ballots;
mod counting;
mod hall;
mod keying;
mod roll;
