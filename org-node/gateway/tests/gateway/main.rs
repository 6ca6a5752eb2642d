//! The gateway in front of real nodes, over real sockets.

mod access;
mod addressed;
mod calls;
mod election_life;
mod events;
mod explorer;
mod harness;
mod ledgers;
mod market;
mod market_events;
mod openapi;
mod operations;
mod privacy;
mod roll;
mod sales;
mod several;
mod sign_in;
mod strangers;
mod subscriber;
mod tokens;
mod webhooks;
