//! Finds the circles among what one module holds: its child modules, and its own items.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use crate::modules::{Modules, Place};

/// For each place, those that it needs, with the needs that make it so.
type Graph = BTreeMap<Place, BTreeMap<Place, Vec<(Place, Place)>>>;

/// Modules, and perhaps items of their parent, that all need each other.
pub struct Circle {
    members: BTreeSet<Place>,
    /// Each file, and what it needs of the other members.
    causes: BTreeMap<Place, BTreeSet<Place>>,
}

/// The circles of a crate.
pub fn circles(modules: &Modules) -> Vec<Circle> {
    let graph = graph(modules);
    let mut circles: Vec<Circle> = Vec::new();
    // Items of one file may need each other, so every circle has a module in it.
    for module in graph.keys().filter(|place| place.item.is_none()) {
        let mut members = reachable(&graph, module);
        members.retain(|other| reachable(&graph, other).contains(module));
        if !members.is_empty() && circles.iter().all(|circle| circle.members != members) {
            circles.push(Circle::of(members, &graph));
        }
    }
    circles
}

/// Draws each need between the two things that hold its ends in the innermost module that holds both.
fn graph(modules: &Modules) -> Graph {
    let mut graph = Graph::new();
    for (user, used) in modules.needs() {
        let depth = user.module.iter().zip(&used.module).take_while(|(one, other)| one == other).count();
        let holder = |place: &Place| match place.module.get(..=depth) {
            Some(child) => Some(Place { module: child.to_vec(), item: None }),
            None => place.item.is_some().then(|| place.clone()),
        };
        if let (Some(from), Some(to)) = (holder(&user), holder(&used)) {
            graph.entry(from).or_default().entry(to).or_default().push((user, used));
        }
    }
    graph
}

/// What is one step or more from `start`.
fn reachable(graph: &Graph, start: &Place) -> BTreeSet<Place> {
    let mut reached = BTreeSet::new();
    let mut pending = vec![start];
    while let Some(place) = pending.pop() {
        for next in graph.get(place).into_iter().flat_map(BTreeMap::keys) {
            if reached.insert(next.clone()) {
                pending.push(next);
            }
        }
    }
    reached
}

impl Circle {
    fn of(members: BTreeSet<Place>, graph: &Graph) -> Self {
        let mut causes: BTreeMap<Place, BTreeSet<Place>> = BTreeMap::new();
        for from in &members {
            let within = graph[from].iter().filter(|(to, _)| *to != from && members.contains(to));
            for (user, used) in within.flat_map(|(_, needs)| needs) {
                let user = Place { module: user.module.clone(), item: from.item.clone() };
                causes.entry(user).or_default().insert(used.clone());
            }
        }
        Self { members, causes }
    }
}

fn list(places: &BTreeSet<Place>) -> String {
    places.iter().map(name).collect::<Vec<_>>().join(", ")
}

fn name(place: &Place) -> String {
    place.module.iter().chain(&place.item).map(String::as_str).collect::<Vec<_>>().join("::")
}

impl fmt::Display for Circle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "a circle of {}", list(&self.members))?;
        for (user, used) in &self.causes {
            writeln!(out, "    {} needs {}", name(user), list(used))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(source: &str) -> Vec<String> {
        circles(&Modules::inline(source).unwrap()).iter().map(|circle| list(&circle.members)).collect()
    }

    #[test]
    fn a_circle_is_found_however_its_paths_are_written() {
        let needs_of_b = [
            "use crate::a::A;",
            "use super::{a::{self as other}}; struct C(other::A);",
            "use crate::Exported;",
            "use crate::a::*;",
            "use crate::*; struct C(Exported);",
            "fn f() { use crate::a::A; }",
            "fn f() { self::super::a::A::new(); }",
            "fn f() { println!(\"{}\", crate::Exported::NAME); }",
            "mod inner { use super::super::a::A; }",
        ];
        for need in needs_of_b {
            let source = format!(
                "pub use a::A as Exported; mod a {{ struct A(crate::b::B); }} mod b {{ struct B; {need} }}"
            );
            assert_eq!(found(&source), ["a, b"], "{need}");
        }
    }

    #[test]
    fn a_long_circle_names_its_members_and_what_joins_them() {
        let source = "mod a { struct A(crate::b::B); } mod b { struct B(crate::c::C); }
            mod c { struct C(crate::a::A, crate::d::D); } mod d { struct D; }";
        let [circle] = &circles(&Modules::inline(source).unwrap())[..] else { panic!("not one circle") };
        assert_eq!(
            circle.to_string(),
            "a circle of a, b, c\n    a needs b::B\n    b needs c::C\n    c needs a::A\n"
        );
    }

    #[test]
    fn a_child_may_use_its_parents_items_unless_they_need_it() {
        let child = "mod child { pub fn work(_: super::Shared) {} }";
        assert!(found(&format!("{child} struct Shared; fn run() {{ child::work(Shared) }}")).is_empty());
        let tangled =
            format!("{child} struct Shared; impl Shared {{ fn run(self) {{ child::work(self) }} }}");
        assert_eq!(found(&tangled), ["Shared, child"]);
    }

    #[test]
    fn a_function_is_told_from_the_module_of_its_name() {
        let source =
            "pub use run::run; mod run { pub fn run() { crate::a::f() } } mod a { fn f() { crate::run() } }";
        assert_eq!(found(source), ["a, run"]);
    }

    #[test]
    fn tests_variables_and_recursion_make_no_circle() {
        let source = "mod a { use crate::b::B; struct A; }
            mod b { use crate::*; struct B; fn f(a: u8) -> u8 { a } #[cfg(test)] mod tests { use crate::a::A; } }
            fn even() { odd() } fn odd() { even() }";
        assert!(found(source).is_empty());
    }
}
