//! Which files of a crate use which, with each name followed to the file that defines it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Attribute, Ident, ItemMod, ItemUse, UseTree, Visibility};

/// A path from the root of a crate, or as it is written.
pub type Name = Vec<String>;

/// For each module that has a file, the others that it uses.
pub type Imports = BTreeMap<Name, BTreeSet<Name>>;

#[derive(Default)]
struct Module {
    /// The modules that it declares, and that have files.
    children: Vec<String>,
    /// What each name that it imports or exports stands for.
    aliases: BTreeMap<String, Name>,
    /// The paths in its code and in its private imports. A re-export alone is no use.
    paths: Vec<Name>,
}

impl Module {
    fn import(&mut self, mut path: Name, tree: &UseTree, is_private: bool) {
        let (last, alias) = match tree {
            UseTree::Path(it) => {
                path.push(it.ident.to_string());
                return self.import(path, &it.tree, is_private);
            }
            UseTree::Group(it) => {
                return it.items.iter().for_each(|it| self.import(path.clone(), it, is_private));
            }
            UseTree::Name(it) => (it.ident.to_string(), None),
            UseTree::Rename(it) => (it.ident.to_string(), Some(it.rename.to_string())),
            UseTree::Glob(_) => return self.paths.push(path),
        };
        path.extend((last != "self").then_some(last));
        self.paths.extend(is_private.then(|| path.clone()));
        self.aliases.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        let is_for_tests =
            |it: &Attribute| it.parse_args::<Ident>().is_ok_and(|word| word == "test");
        if item.content.is_none() && !item.attrs.iter().any(is_for_tests) {
            self.children.push(item.ident.to_string());
        }
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.import(Name::new(), &item.tree, matches!(item.vis, Visibility::Inherited));
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let name = Name::from_iter(path.segments.iter().map(|it| it.ident.to_string()));
        // A lone word in lower case is a variable, even if a module has the same name.
        if name.len() > 1 || name[0].starts_with(char::is_uppercase) {
            self.paths.push(name);
        }
        visit::visit_path(self, path);
    }
}

struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn read(&mut self, name: Name, file: &Path, folder: &Path, system: &str) {
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap());
        for child in &module.children {
            let inner = folder.join(if child == "system" { system } else { child });
            let file = Some(inner.with_extension("rs")).filter(|it| it.exists());
            let name = name.iter().chain([child]).cloned().collect();
            self.read(name, &file.unwrap_or_else(|| inner.join("mod.rs")), &inner, system);
        }
        self.0.insert(name, module);
    }

    /// The module that defines what `path` means in `module`. For a name from another crate, that
    /// is the module that imports it.
    fn resolve(&self, mut module: Name, path: &[String]) -> Name {
        let Some((first, rest)) = path.split_first() else { return module };
        let Module { children, aliases, .. } = &self.0[&module];
        match (first.as_str(), aliases.get(first)) {
            ("crate", _) => module.clear(),
            ("super", _) => _ = module.pop(),
            ("self", _) => {}
            _ if children.contains(first) => module.push(first.clone()),
            (_, Some(alias)) if alias[0] != *first => {
                return self.resolve(module, &[alias, rest].concat());
            }
            _ => return module,
        }
        self.resolve(module, rest)
    }
}

/// Reads the crate whose `lib.rs` is in `folder`, as it is built for a system.
pub fn of_crate(folder: &Path, system: &str) -> Imports {
    let mut modules = Crate(BTreeMap::new());
    modules.read(Name::new(), &folder.join("lib.rs"), folder, system);
    let uses = |name: &Name, module: &Module| {
        let used = module.paths.iter().map(|path| modules.resolve(name.clone(), path));
        // A module with no code of its own only passes names on.
        used.filter(|used| used != name && !modules.0[used].paths.is_empty()).collect()
    };
    modules.0.iter().map(|(name, module)| (name.clone(), uses(name, module))).collect()
}
