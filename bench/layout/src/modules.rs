//! A crate's modules, and where a path that one of them mentions is defined.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use anyhow::{Context, Result};
use syn::{Attribute, Item, Type};

use crate::mentions::{Import, Segments, imports, mentions};

/// A module, or an item that it defines.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// From the crate's root.
    pub module: Segments,
    pub item: Option<String>,
}

#[derive(Default)]
struct Module {
    items: BTreeSet<String>,
    imports: Vec<Import>,
    /// Each path, with the item that mentions it. An `impl` counts as its type, and a `use` as no item.
    mentions: Vec<(Option<String>, Segments)>,
}

/// A module and a function can share a name.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Module,
    Item,
}

/// The names that are being looked up, so that imports which lead back to one of them end the search.
type Trail = Vec<(Segments, String, Wanted)>;

/// All modules of one crate, but for its tests.
#[derive(Default)]
pub struct Modules(BTreeMap<Segments, Module>);

impl Modules {
    /// Reads a crate from its `lib.rs` or `main.rs`.
    pub fn read(root: &Path) -> Result<Self> {
        let mut modules = Self::default();
        let folder = root.parent().context("a crate's root is in no folder")?;
        modules.add(Vec::new(), &parse(root)?, folder)?;
        Ok(modules)
    }

    /// Reads a crate whose modules are all written inline.
    #[cfg(test)]
    pub(crate) fn inline(source: &str) -> Result<Self> {
        let mut modules = Self::default();
        modules.add(Vec::new(), &syn::parse_file(source)?.items, Path::new(""))?;
        Ok(modules)
    }

    /// `folder` holds the files of the module's children.
    fn add(&mut self, path: Segments, items: &[Item], folder: &Path) -> Result<()> {
        let mut module = Module::default();
        for item in items {
            let (attributes, name) = describe(item);
            if attributes.iter().any(is_for_tests) {
                continue;
            }
            match item {
                Item::Mod(child) => {
                    self.add_child(&path, child, folder)?;
                    continue;
                }
                Item::Use(import) => module.imports.extend(imports(&import.tree, &[])),
                Item::Impl(_) => {}
                _ => module.items.extend(name.clone()),
            }
            module.mentions.extend(mentions(item).into_iter().map(|path| (name.clone(), path)));
        }
        self.0.insert(path, module);
        Ok(())
    }

    fn add_child(&mut self, parent: &[String], child: &syn::ItemMod, folder: &Path) -> Result<()> {
        let name = child.ident.to_string();
        let folder = folder.join(&name);
        let path = [parent, &[name]].concat();
        if let Some((_, items)) = &child.content {
            return self.add(path, items, &folder);
        }
        let plain = folder.with_extension("rs");
        let file = if plain.exists() { plain } else { folder.join("mod.rs") };
        self.add(path, &parse(&file)?, &folder)
    }

    /// Every pair of a place and a place in the same crate that it needs.
    pub(crate) fn needs(&self) -> BTreeSet<(Place, Place)> {
        let mut needs = BTreeSet::new();
        for (path, module) in &self.0 {
            for (item, mention) in &module.mentions {
                let resolve = |wanted| self.resolve(path, mention, wanted, &mut Trail::new());
                // A lone name is never a module: it is a variable that is called the same.
                let module = || resolve(Wanted::Module).filter(|_| mention.len() > 1);
                if let Some(needed) = resolve(Wanted::Item).or_else(module) {
                    needs.insert((Place { module: path.clone(), item: item.clone() }, needed));
                }
            }
        }
        needs
    }

    /// What a path means in the module `from`, unless it leads out of the crate.
    fn resolve(&self, from: &[String], path: &[String], wanted: Wanted, trail: &mut Trail) -> Option<Place> {
        let Some((first, rest)) = path.split_first() else {
            return (wanted == Wanted::Module).then(|| Place { module: from.to_vec(), item: None });
        };
        let module = match first.as_str() {
            "crate" => Some(Vec::new()),
            "self" => Some(from.to_vec()),
            "super" => Some(from.split_last()?.1.to_vec()),
            _ if rest.is_empty() => return self.look_up(from, first, wanted, trail),
            _ => self.look_up(from, first, Wanted::Module, trail).map(|place| place.module),
        };
        match module {
            Some(module) => self.resolve(&module, rest, wanted, trail),
            // The rest is a variant or a method.
            None if wanted == Wanted::Item => self.look_up(from, first, wanted, trail),
            None => None,
        }
    }

    /// Follows a name through any number of imports and re-exports.
    fn look_up(&self, path: &[String], name: &str, wanted: Wanted, trail: &mut Trail) -> Option<Place> {
        let module = &self.0[path];
        let child = [path, &[name.into()]].concat();
        match wanted {
            Wanted::Module if self.0.contains_key(&child) => {
                return Some(Place { module: child, item: None });
            }
            Wanted::Item if module.items.contains(name) => {
                return Some(Place { module: path.to_vec(), item: Some(name.into()) });
            }
            _ => {}
        }
        let step = (path.to_vec(), name.to_owned(), wanted);
        if trail.contains(&step) {
            return None;
        }
        trail.push(step);
        let found = self.look_up_imported(path, name, wanted, trail);
        trail.pop();
        found
    }

    fn look_up_imported(
        &self,
        path: &[String],
        name: &str,
        wanted: Wanted,
        trail: &mut Trail,
    ) -> Option<Place> {
        let imports = &self.0[path].imports;
        let mut named = imports.iter().filter(|import| import.name.as_deref() == Some(name)).peekable();
        if named.peek().is_some() {
            return named.find_map(|import| self.resolve(path, &import.path, wanted, trail));
        }
        imports.iter().filter(|import| import.name.is_none()).find_map(|glob| {
            let source = self.resolve(path, &glob.path, Wanted::Module, trail)?;
            self.look_up(&source.module, name, wanted, trail)
        })
    }
}

fn parse(file: &Path) -> Result<Vec<Item>> {
    let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(syn::parse_file(&text).with_context(|| format!("cannot parse {}", file.display()))?.items)
}

/// An item's attributes, and the name that it defines or implements.
fn describe(item: &Item) -> (&[Attribute], Option<String>) {
    let (attributes, name): (&[Attribute], _) = match item {
        Item::Const(item) => (&item.attrs, Some(&item.ident)),
        Item::Enum(item) => (&item.attrs, Some(&item.ident)),
        Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
        Item::Impl(item) => (&item.attrs, name_of(&item.self_ty)),
        Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
        Item::Mod(item) => (&item.attrs, None),
        Item::Static(item) => (&item.attrs, Some(&item.ident)),
        Item::Struct(item) => (&item.attrs, Some(&item.ident)),
        Item::Trait(item) => (&item.attrs, Some(&item.ident)),
        Item::Type(item) => (&item.attrs, Some(&item.ident)),
        Item::Union(item) => (&item.attrs, Some(&item.ident)),
        Item::Use(item) => (&item.attrs, None),
        _ => (&[], None),
    };
    (attributes, name.map(ToString::to_string))
}

fn name_of(implemented: &Type) -> Option<&syn::Ident> {
    let Type::Path(implemented) = implemented else { return None };
    implemented.path.segments.last().map(|segment| &segment.ident)
}

fn is_for_tests(attribute: &Attribute) -> bool {
    attribute.path().is_ident("cfg") && attribute.parse_args::<syn::Ident>().is_ok_and(|name| name == "test")
}
