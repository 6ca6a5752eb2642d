//! The invariant-confluence checker on contracts whose faults are known.

use orderless_sdk::{prelude::*, testing::*};

#[derive(State)]
struct CarelessBank {
    balance: PnCounter,
}

#[contract]
impl CarelessBank {
    pub fn deposit(&self, call: &mut Call, amount: u32) {
        self.balance.add(call, amount.into());
    }

    pub fn withdraw(&self, call: &mut Call, amount: u32) {
        self.balance.add(call, -i64::from(amount));
    }

    pub fn balance(&self, query: &Query) -> Total {
        self.balance.get(query)
    }
}

const SEATS: u32 = 3;

#[derive(State)]
struct Tickets {
    sold: Sum,
    booked: Agreed<u32>,
}

#[contract]
impl Tickets {
    pub fn buy(&self, call: &mut Call) {
        self.sold.add(call, 1);
    }

    pub fn book(&self, ordered: &mut Ordered, limit: u32) -> Result<(), Refusal> {
        let booked = self.booked.get(ordered).unwrap_or(0);
        ensure!(booked < limit, Refusal::new("sold_out", "no seat is left"));
        self.booked.set(ordered, &(booked + 1));
        Ok(())
    }

    pub fn refund(&self, _: &mut Call) -> Result<(), Refusal> {
        Err(Refusal::new("no_refunds", "there are no refunds"))
    }

    pub fn taken(&self, query: &Query) -> Total {
        Total(self.sold.get(query).0 + i128::from(self.booked.get(query).unwrap_or(0)))
    }
}

fn bank() -> Checker {
    Checker::new::<CarelessBank>()
        .invariant("no overdraft", |view| number(&view.query("balance", json!({}))) >= 0.0)
}

fn tickets() -> Checker {
    let within_limit = |view: &View| number(&view.query("taken", json!({}))) <= SEATS.into();
    Checker::new::<Tickets>().invariant("no seat is sold twice", within_limit).skip("refund")
}

fn counterexample(checker: &Checker) -> Box<Counterexample> {
    match checker.search() {
        Err(Finding::Broken(counterexample)) => counterexample,
        other => panic!("expected a counterexample, not {other:?}"),
    }
}

#[test]
fn it_finds_the_overdraft_from_the_schema_alone_and_shrinks_it() {
    let found = counterexample(&bank());
    let steps: Vec<_> =
        found.steps.iter().map(|step| (step.function.as_str(), &step.arguments["amount"])).collect();
    assert_eq!(steps, [("deposit", &json!(1)), ("withdraw", &json!(1)), ("withdraw", &json!(1))], "{found}");
    let text = found.to_string();
    assert!(
        text.contains("Make `withdraw` ordered") && text.contains(&format!(".seed({})", found.seed)),
        "{text}"
    );
    assert_eq!(counterexample(&bank().seed(found.seed).histories(1)), found);
}

#[test]
fn finding_the_overdraft_takes_no_lucky_seed() {
    for first in (1..=3).map(|search| search * 1000) {
        assert!(counterexample(&bank().seed(first)).steps.len() <= 4);
    }
}

#[test]
fn it_finds_the_oversold_tickets() {
    let found = counterexample(&tickets().skip("book"));
    assert_eq!(found.steps.len(), SEATS as usize + 1, "{found}");
    assert!(found.to_string().contains("Make `buy` ordered"), "{found}");
}

#[test]
fn it_passes_the_same_limit_kept_by_an_ordered_function() {
    let checker = tickets().skip("buy").generate("book", |_| json!({"limit": SEATS})).histories(5);
    assert!(checker.search().unwrap().accepted["book"] >= u64::from(SEATS));
}

#[test]
fn it_blames_an_ordered_function_that_checks_too_little() {
    let found = counterexample(&tickets().skip("buy").generate("book", |_| json!({"limit": SEATS + 1})));
    assert!(found.to_string().contains("`book` is ordered already"), "{found}");
}

#[test]
fn a_search_that_tested_nothing_does_not_pass() {
    let refused =
        Checker::new::<Tickets>().invariant("anything", |_| true).skip("book").histories(3).search();
    assert!(refused.unwrap_err().to_string().contains("`refund` was never accepted"));
    let hopeless = bank().invariant("nothing", |_| false).search();
    assert!(matches!(hopeless, Err(Finding::BrokenAtStart { .. })), "{hopeless:?}");
}
