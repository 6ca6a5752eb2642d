//! The rules' promises, checked through the public interface by checkers that share no code with them.

mod aequitas;
mod batch;
mod checker;
mod delay;
mod lane;
mod orderer;
mod ranked_pairs;
mod rankings;
mod rule;
mod study;
mod trace;
