//! The paths that a piece of syntax imports or mentions.

use proc_macro2::{TokenStream, TokenTree};
use syn::{
    Item, UseTree,
    visit::{self, Visit},
};

/// The segments of a path, such as `["crate", "store", "Store"]`.
pub type Segments = Vec<String>;

/// One leaf of a `use`.
pub struct Import {
    /// What it is called where it is imported. A glob has no name.
    pub name: Option<String>,
    pub path: Segments,
}

/// The leaves of a `use`.
pub fn imports(tree: &UseTree, prefix: &[String]) -> Vec<Import> {
    let extended = |segment: &syn::Ident| {
        let mut path = prefix.to_vec();
        if segment != "self" || prefix.is_empty() {
            path.push(segment.to_string());
        }
        path
    };
    match tree {
        UseTree::Path(step) => imports(&step.tree, &extended(&step.ident)),
        UseTree::Group(group) => group.items.iter().flat_map(|tree| imports(tree, prefix)).collect(),
        UseTree::Glob(_) => vec![Import { name: None, path: prefix.to_vec() }],
        UseTree::Rename(leaf) => {
            vec![Import { name: Some(leaf.rename.to_string()), path: extended(&leaf.ident) }]
        }
        UseTree::Name(leaf) => {
            let path = extended(&leaf.ident);
            vec![Import { name: path.last().cloned(), path }]
        }
    }
}

/// Every path in an item, those in the arguments of macros included.
pub fn mentions(item: &Item) -> Vec<Segments> {
    let mut collector = Collector(Vec::new());
    collector.visit_item(item);
    collector.0
}

struct Collector(Vec<Segments>);

impl Visit<'_> for Collector {
    fn visit_path(&mut self, path: &syn::Path) {
        if path.leading_colon.is_none() {
            self.0.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.0.extend(imports(&item.tree, &[]).into_iter().map(|import| import.path));
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }

    /// `pub(crate)` needs nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

impl Collector {
    /// A macro's arguments have no grammar, so any names joined by `::` count, unless they follow a dot.
    fn scan(&mut self, tokens: TokenStream) {
        let mut punctuation = String::new();
        let mut path = Segments::new();
        for token in tokens {
            match token {
                TokenTree::Punct(mark) => {
                    punctuation.push(mark.as_char());
                    continue;
                }
                TokenTree::Ident(name) if punctuation == "::" => path.push(name.to_string()),
                TokenTree::Ident(name) if punctuation != "." => {
                    self.0.push(std::mem::replace(&mut path, vec![name.to_string()]));
                }
                TokenTree::Group(group) => self.scan(group.stream()),
                TokenTree::Ident(_) | TokenTree::Literal(_) => {}
            }
            punctuation.clear();
        }
        self.0.push(path);
    }
}
