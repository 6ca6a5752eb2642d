//! Runs all tasks on one thread. Of those that are ready the dice choose the next, so a seed decides every race,
//! and it does not matter in which order they were woken.

use std::{
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex},
    task::{Context, Wake, Waker},
};

use futures::{FutureExt, future::LocalBoxFuture};

use crate::dice::Dice;

/// Tasks that are killed together. The simulator's own belong to none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Process(u64);

#[derive(Default)]
pub struct Executor {
    /// By number. The one that is running is not among them.
    tasks: RefCell<BTreeMap<u64, Task>>,
    ready: Arc<Mutex<BTreeSet<u64>>>,
    last_number: Cell<u64>,
}

struct Task {
    process: Option<Process>,
    future: LocalBoxFuture<'static, ()>,
    waker: Waker,
}

struct MarkReady {
    task: u64,
    ready: Arc<Mutex<BTreeSet<u64>>>,
}

impl Wake for MarkReady {
    fn wake(self: Arc<Self>) {
        self.ready.lock().expect("nothing panics under this lock").insert(self.task);
    }
}

impl Executor {
    pub fn new_process(&self) -> Process {
        Process(self.next_number())
    }

    /// Starts one of the simulator's own tasks.
    pub fn spawn(&self, task: impl Future + 'static) {
        self.add(None, task.map(drop).boxed_local());
    }

    pub fn spawn_in(&self, process: Process, task: LocalBoxFuture<'static, ()>) {
        self.add(Some(process), task);
    }

    /// Drops a process's tasks wherever they are. None of them may be the caller.
    pub fn kill(&self, process: Process) {
        let killed: Vec<_> =
            self.tasks.borrow_mut().extract_if(.., |_, task| task.process == Some(process)).collect();
        drop(killed);
    }

    /// Drops all tasks, and with them their hold on the world.
    pub fn clear(&self) {
        drop(self.tasks.take());
    }

    /// Returns when every task waits.
    pub fn run_until_stalled(&self, dice: &Dice) {
        while let Some(number) = self.draw(dice) {
            let Some(mut task) = self.tasks.borrow_mut().remove(&number) else { continue };
            if task.future.poll_unpin(&mut Context::from_waker(&task.waker)).is_pending() {
                self.tasks.borrow_mut().insert(number, task);
            }
        }
    }

    fn draw(&self, dice: &Dice) -> Option<u64> {
        let mut ready = self.ready.lock().expect("nothing panics under this lock");
        let place = if ready.len() > 1 { dice.below(ready.len()) } else { 0 };
        let number = *ready.iter().nth(place)?;
        ready.take(&number)
    }

    fn add(&self, process: Option<Process>, future: LocalBoxFuture<'static, ()>) {
        let number = self.next_number();
        let waker = Waker::from(Arc::new(MarkReady { task: number, ready: self.ready.clone() }));
        waker.wake_by_ref();
        self.tasks.borrow_mut().insert(number, Task { process, future, waker });
    }

    fn next_number(&self) -> u64 {
        self.last_number.update(|last| last + 1);
        self.last_number.get()
    }
}
