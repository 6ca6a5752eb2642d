//! What is done with a batch. Each round answers its jobs one by one, as enough organisations agree on them.

pub mod attach;
pub mod commit;
pub mod endorse;
mod latest;
pub mod order;
pub mod query;
mod queues;
mod selection;
pub mod stamp;

pub(crate) use queues::Queues;

/// The jobs of a batch. They keep their places, by which requests remember what they asked about.
struct Slots<T> {
    slots: Vec<Option<T>>,
    left: usize,
}

impl<T> FromIterator<T> for Slots<T> {
    fn from_iter<I: IntoIterator<Item = T>>(jobs: I) -> Self {
        let slots: Vec<_> = jobs.into_iter().map(Some).collect();
        Self { left: slots.len(), slots }
    }
}

impl<T> Slots<T> {
    fn is_empty(&self) -> bool {
        self.left == 0
    }

    /// The jobs that are not answered yet, with their places.
    fn iter(&self) -> impl Iterator<Item = (usize, &T)> {
        self.slots.iter().enumerate().filter_map(|(place, slot)| Some((place, slot.as_ref()?)))
    }

    fn get(&self, place: usize) -> Option<&T> {
        self.slots[place].as_ref()
    }

    fn get_mut(&mut self, place: usize) -> Option<&mut T> {
        self.slots[place].as_mut()
    }

    fn take(&mut self, place: usize) -> T {
        self.left -= 1;
        self.slots[place].take().expect("a job is answered once")
    }

    fn into_rest(self) -> impl Iterator<Item = T> {
        self.slots.into_iter().flatten()
    }
}
