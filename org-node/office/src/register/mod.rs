//! Who is behind each key on an organisation's part of a roll. Names, addresses and links stay here, and never reach
//! the ledger.
//!
//! A register is a private folder or part of a database, which commands and running gateways use at once. Its methods
//! block.

mod book;
mod database;
mod holder;
mod journal;
mod moving;
mod names;
mod place;
mod sign_in;
mod vault;

use std::sync::Arc;

use orderless_elections::Stage;

use self::place::REGISTER_LOG;
pub use self::{
    book::Voter,
    database::{Lease, RegisterDatabase},
    holder::Holder,
    moving::copy_registers,
    place::{REGISTERS_FOLDER, Registers},
    sign_in::SignInBy,
};
pub(crate) use self::{
    book::{Book, Details, Line, Step},
    journal::{Current, Journal, State, Writer, line_of},
    names::{Names, fold},
    place::{Claim, OUTBOX_LOG, Place},
    vault::Vault,
};
use crate::{Elections, Error, link::Code};

/// One organisation's register for one election. Clones share what has been read of it.
#[derive(Clone)]
pub struct Register {
    election: String,
    place: Place,
    journal: Arc<Journal<Book>>,
    /// The right to change the roll, if this clone has it.
    turn: Option<Arc<Claim>>,
}

impl Register {
    /// Creates its folder, if that is where it is kept.
    pub fn open(registers: &Registers, election: &str, org: &str) -> Result<Self, Error> {
        Ok(Self::at(registers.open(election, org)?, election))
    }

    /// Those of all the organisations that keep one here. It creates nothing.
    pub fn all(registers: &Registers, election: &str) -> Result<Vec<Self>, Error> {
        Ok(registers.of(election)?.into_iter().map(|place| Self::at(place, election)).collect())
    }

    fn at(place: Place, election: &str) -> Self {
        let journal = Arc::new(Journal::new(&place, REGISTER_LOG));
        Self { election: election.into(), place, journal, turn: None }
    }

    /// A clone that has the right to change the roll, unless another has it.
    pub(crate) fn with_turn(&self) -> Result<Option<Self>, Error> {
        let turn = self.place.try_claim("turn")?;
        Ok(turn.map(|turn| Self { turn: Some(Arc::new(turn)), ..self.clone() }))
    }

    /// One of the `recent` registers if it is the same, which spares reading it again. Otherwise this one joins them,
    /// and the last `most` are kept.
    pub fn shared_with(self, recent: &mut Vec<Self>, most: usize) -> Self {
        let position = recent.iter().position(|other| other.place.is_same(&self.place));
        let register = position.map_or(self, |position| recent.remove(position));
        recent.insert(0, register.clone());
        recent.truncate(most);
        register
    }

    pub(crate) fn place(&self) -> &Place {
        &self.place
    }

    /// Those whose key the ledger has confirmed, in the order of their ids, with those who were struck since.
    pub fn voters(&self) -> Result<Vec<Voter>, Error> {
        Ok(self.book()?.voters.clone())
    }

    /// The voters with these ids, as they stand now.
    pub(crate) fn numbered(&self, ids: &[u32]) -> Result<Vec<Voter>, Error> {
        let book = self.book()?;
        Ok(ids.iter().filter_map(|&id| book.voters.get(id as usize).cloned()).collect())
    }

    /// By any spelling of their id or address. Of several who share an address, the first who is not struck.
    pub fn find(&self, text: &str) -> Result<Option<Voter>, Error> {
        Ok(self.book()?.named(text).into_iter().min_by_key(|voter| voter.struck).cloned())
    }

    /// All who have this address, in any spelling.
    pub fn sharers(&self, email: &str) -> Result<Vec<Voter>, Error> {
        let book = self.book()?;
        Ok(book.names.sharers(email).iter().map(|&id| book.voters[id as usize].clone()).collect())
    }

    /// The code of each one's `key`. None if it was erased, or has been replaced since the voter was read.
    pub fn codes(&self, voters: &[Voter]) -> Result<Vec<Option<Code>>, Error> {
        let book = self.book()?;
        let vault = self.place.key()?.map(Vault::with);
        let code = |voter: &Voter| vault.as_ref()?.unseal(book.links.get(voter.id as usize)?, voter.key);
        Ok(voters.iter().map(code).collect())
    }

    /// Whether it holds any link that was made since the last erasure.
    pub fn has_links(&self) -> Result<bool, Error> {
        self.place.has_key()
    }

    /// Forgets every link for good. They still work for the voters who have them.
    pub fn erase_links(&self) -> Result<(), Error> {
        self.place.erase_key()
    }

    /// Drop it before the register is used again.
    pub(crate) fn book(&self) -> Result<Current<'_, Book>, Error> {
        self.journal.current()
    }

    pub(crate) fn vault(&self) -> Result<Vault, Error> {
        self.place.key_or_new().map(Vault::with)
    }

    /// They are synced when it returns.
    pub(crate) fn append(&self, lines: impl IntoIterator<Item = Line>) -> Result<(), Error> {
        let first = line_of(&Line::Register { format: book::VERSION, election: self.election.clone() });
        let lines: Vec<_> = lines.into_iter().map(|line| line_of(&line)).collect();
        let decide =
            |book: &Book| (!book.is_started).then_some(&first).into_iter().chain(&lines).cloned().collect();
        self.journal.writer()?.append(self.turn.as_deref(), decide).map(drop)
    }
}

/// Runs work on registers off the async workers.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let done = tokio::task::spawn_blocking(work).await;
    done.unwrap_or_else(|cause| Err(Error::Storage(format!("work on the register broke off: {cause}"))))
}

/// Erases the links of every register here, if the election is final or cancelled. That cannot be undone, so it takes
/// the word of f+1 organisations. Where no links are kept it asks nothing.
pub async fn erase_links_if_over(
    ledger: &Elections,
    registers: &Registers,
    election: &str,
) -> Result<(), Error> {
    let registers = registers.clone();
    let name = election.to_owned();
    let with_links = blocking(move || {
        let mut with_links = Vec::new();
        for register in Register::all(&registers, &name)? {
            if register.has_links()? {
                with_links.push(register);
            }
        }
        Ok(with_links)
    });
    let with_links = with_links.await?;
    if !with_links.is_empty() && is_over(ledger.notice(election).await?.stage) {
        blocking(move || with_links.iter().try_for_each(Register::erase_links)).await?;
    }
    Ok(())
}

pub fn is_over(stage: Stage) -> bool {
    matches!(stage, Stage::Final | Stage::Cancelled)
}
