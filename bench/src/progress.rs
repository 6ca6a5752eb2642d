//! One line on a terminal that says what the coordinator is doing. Elsewhere only finished steps are written.

use std::{
    io::{IsTerminal, stderr},
    sync::Mutex,
};

/// A line that wraps could not be erased.
const WIDTH: usize = 79;
const ERASE: &str = "\r\x1b[K";

#[derive(Default)]
pub struct Progress {
    heading: Mutex<String>,
}

impl Progress {
    /// Names the work that the next lines are about.
    pub fn begin(&self, heading: &str) {
        *self.heading.lock().expect("no holder panics") = format!("{heading}: ");
    }

    pub fn show(&self, state: &str) {
        if stderr().is_terminal() {
            let heading = self.heading.lock().expect("no holder panics");
            let heading = heading.chars().take(WIDTH.saturating_sub(state.len()));
            eprint!("{ERASE}{}{state}", plain(&String::from_iter(heading)));
        }
    }

    pub fn clear(&self) {
        if stderr().is_terminal() {
            eprint!("{ERASE}");
        }
    }

    /// Writes a line that stays.
    pub fn note(&self, text: &str) {
        self.clear();
        eprintln!("{}{}", plain(&self.heading.lock().expect("no holder panics")), plain(text));
    }
}

/// Text that cannot steer a terminal.
pub fn plain(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', " ")
}
