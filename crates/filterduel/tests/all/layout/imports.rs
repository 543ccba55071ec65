//! Which file of a crate takes names from which other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit_mut::{self, VisitMut};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

use crate::support::sources;

type Names = Vec<String>;

/// The paths that a file writes.
#[derive(Default)]
struct Written {
    used: Vec<Names>,
    passed_on: Vec<Names>,
}

fn leaves(tree: &UseTree, mut path: Names) -> Vec<Names> {
    match tree {
        UseTree::Path(step) => {
            path.push(step.ident.to_string());
            return leaves(&step.tree, path);
        }
        UseTree::Group(group) => {
            let each = group.items.iter().map(|tree| leaves(tree, path.clone()));
            return each.flatten().collect();
        }
        UseTree::Name(leaf) => path.push(leaf.ident.to_string()),
        UseTree::Rename(leaf) => path.push(leaf.ident.to_string()),
        UseTree::Glob(_) => {}
    }
    vec![path]
}

impl VisitMut for Written {
    fn visit_item_use_mut(&mut self, item: &mut ItemUse) {
        let list = match item.vis {
            Visibility::Inherited => &mut self.used,
            _ => &mut self.passed_on,
        };
        list.extend(leaves(&item.tree, Vec::new()));
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        let names = path.segments.iter().map(|step| step.ident.to_string());
        self.used.push(names.collect());
        visit_mut::visit_path_mut(self, path);
    }

    // Neither unit tests nor `pub(super)` take a name from anywhere.
    fn visit_item_mod_mut(&mut self, _: &mut ItemMod) {}
    fn visit_visibility_mut(&mut self, _: &mut Visibility) {}
}

struct Crate(BTreeMap<Names, Written>);

impl Crate {
    /// The module that defines what `path` names in `module`, through any re-exports.
    fn source(&self, module: &[String], path: &[String]) -> Names {
        let Some((first, rest)) = path.split_first() else {
            return module.to_vec();
        };
        let child = [module, &path[..1]].concat();
        let mut passed_on = self.0[module].passed_on.iter();
        match (
            first.as_str(),
            passed_on.find(|it| it.last() == Some(first)),
        ) {
            ("crate", _) => self.source(&[], rest),
            ("super", _) => self.source(&module[..module.len() - 1], rest),
            ("self", _) => self.source(module, rest),
            _ if self.0.contains_key(&child) => self.source(&child, rest),
            (_, Some(origin)) if origin[0] != *first => self.source(module, origin),
            _ => module.to_vec(),
        }
    }
}

/// The pairs of modules below this `src` folder that each use a name from the other.
pub(super) fn mutual(folder: &Path) -> Vec<[String; 2]> {
    let root = match folder.join("lib.rs").exists() {
        true => "lib",
        false => "main",
    };
    let read = |(file, code): (std::path::PathBuf, String)| {
        let steps = file.strip_prefix(folder).unwrap().with_extension("");
        let mut module = Names::from_iter(steps.iter().map(|step| step.display().to_string()));
        module.retain(|step| step != root);
        let mut written = Written::default();
        written.visit_file_mut(&mut syn::parse_file(&code).unwrap());
        (module, written)
    };
    let is_rust = |(file, _): &(std::path::PathBuf, _)| file.extension().is_some_and(|e| e == "rs");
    let all = Crate(
        sources(folder)
            .into_iter()
            .filter(is_rust)
            .map(read)
            .collect(),
    );
    let mut imports = BTreeSet::new();
    for (module, written) in &all.0 {
        let sources = written.used.iter().map(|path| all.source(module, path));
        imports.extend(sources.map(|source| [module.join("::"), source.join("::")]));
    }
    let is_mutual = |[a, b]: &&[String; 2]| a < b && imports.contains(&[b.clone(), a.clone()]);
    imports.iter().filter(is_mutual).cloned().collect()
}

#[test]
fn a_cycle_is_seen_through_a_reexport() {
    let folder = tempfile::tempdir().unwrap();
    for (file, code) in [
        ("lib.rs", "mod a; mod b; mod c; pub use a::A; pub use c::C;"),
        ("a.rs", "pub struct A(crate::b::B);"),
        ("b.rs", "use crate::{A, C}; pub struct B(Box<A>, C);"),
        ("c.rs", "pub struct C;"),
    ] {
        std::fs::write(folder.path().join(file), code).unwrap();
    }
    assert_eq!(mutual(folder.path()), [["a", "b"]]);
}
