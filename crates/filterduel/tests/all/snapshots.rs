//! What is promised to users: the public API and the command line. A change shows as a diff, which
//! `INSTA_UPDATE=always cargo test snapshots` accepts. After a release, only additions may pass.

use std::collections::BTreeSet;
use std::path::Path;

use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Fields, ImplItem, Item, Type, UseTree, Visibility, parse_quote};

use crate::support::{cli, sources};

#[test]
fn help() {
    let help = |command: &str| {
        let arguments: Vec<&str> = command.split_whitespace().chain(["--help"]).collect();
        String::from_utf8(cli(&arguments).stdout).unwrap()
    };
    let overview = help("");
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1);
    let listed = listed
        .take_while(|line| !line.is_empty())
        .filter(|line| !line.starts_with("   "));
    let commands = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help");
    let pages: Vec<String> = commands.map(help).collect();
    assert!(pages.iter().all(|page| page.contains("Example")));
    insta::assert_snapshot!(overview.clone() + "\n\n" + &pages.join("\n\n"));
}

/// Names and parameters are flags' values, and so are promised too.
#[test]
fn catalogue() {
    let listed = String::from_utf8(cli(&["list"]).stdout).unwrap();
    let names: Vec<&str> = listed
        .lines()
        .filter(|line| !line.starts_with("   "))
        .collect();
    insta::assert_snapshot!(names.join("\n"));
}

/// All of `filterduel` and `filterduel-core`, and what the former takes from the other crates.
/// The `unreachable_pub` lint makes every `pub` item a public one.
#[test]
fn public_api() {
    let own = public_items("filterduel");
    let mut api = format!("// filterduel\n{}", print(own.clone()));
    for name in [
        "core",
        "stats",
        "challenger",
        "results",
        "keys",
        "engine",
        "audit",
        "inspect",
    ] {
        let mut taken = BTreeSet::new();
        collect_uses(&own, &format!("filterduel_{name}"), &mut taken);
        let mut items = public_items(name);
        items.retain(|item| name == "core" || subject(item).is_some_and(|s| taken.contains(&s)));
        api += &format!("\n// filterduel-{name}\n{}", print(items));
    }
    api += &format!("\n// filterduel-kit\n{}", print(public_items("kit")));
    insta::assert_snapshot!(api);
}

fn print(items: Vec<Item>) -> String {
    let mut file: syn::File = parse_quote!(#(#items)*);
    Outline.visit_file_mut(&mut file);
    prettyplease::unparse(&file)
}

fn public_items(name: &str) -> Vec<Item> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(name)
        .join("src");
    let hidden_modules = ["referee.rs", "meter.rs", "vocabulary.rs"];
    let files = sources(&folder)
        .into_iter()
        .filter(|(path, _)| !hidden_modules.iter().any(|file| path.ends_with(file)));
    let files = files.map(|(_, code)| syn::parse_file(&code).unwrap());
    let mut items: Vec<Item> = files.flat_map(|file| file.items).collect();
    let public: BTreeSet<String> = items
        .iter()
        .filter(|item| is_public(item))
        .filter_map(subject)
        .collect();
    items.retain_mut(|item| match item {
        Item::Impl(block) if block.trait_.is_none() => {
            block.items.retain(|item| match item {
                ImplItem::Fn(method) => shown(&method.vis, &method.attrs),
                ImplItem::Const(constant) => shown(&constant.vis, &constant.attrs),
                _ => false,
            });
            !block.items.is_empty()
        }
        Item::Impl(block) => {
            block.items.clear();
            subject(item).is_some_and(|name| public.contains(&name))
        }
        _ => is_public(item),
    });
    // Moving an item to another file is no change.
    items.sort_by_cached_key(|item| (subject(item), print(vec![item.clone()]).starts_with("impl")));
    items
}

fn is_public(item: &Item) -> bool {
    match item {
        Item::Const(item) => shown(&item.vis, &item.attrs),
        Item::Enum(item) => shown(&item.vis, &item.attrs),
        Item::Fn(item) => shown(&item.vis, &item.attrs),
        Item::Mod(item) => shown(&item.vis, &item.attrs),
        Item::Struct(item) => shown(&item.vis, &item.attrs),
        Item::Trait(item) => shown(&item.vis, &item.attrs),
        Item::Type(item) => shown(&item.vis, &item.attrs),
        Item::Use(item) => shown(&item.vis, &item.attrs),
        // The one macro that declares public items.
        Item::Macro(item) => item.mac.path.is_ident("options"),
        _ => false,
    }
}

/// The name that an item declares or implements.
fn subject(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Mod(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Macro(_) => return Some("Options".to_owned()),
        Item::Impl(block) => match &*block.self_ty {
            Type::Path(path) => &path.path.segments.last()?.ident,
            _ => return None,
        },
        _ => return None,
    };
    Some(name.to_string())
}

fn shown(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !hidden(attributes)
}

fn hidden(attributes: &[Attribute]) -> bool {
    let marks = |a: &Attribute| {
        a.meta
            .require_list()
            .is_ok_and(|list| list.tokens.to_string() == "hidden")
    };
    attributes.iter().any(marks)
}

fn collect_uses(items: &[Item], source: &str, names: &mut BTreeSet<String>) {
    fn leaves(tree: &UseTree, names: &mut BTreeSet<String>) {
        match tree {
            UseTree::Path(path) => leaves(&path.tree, names),
            UseTree::Group(group) => group.items.iter().for_each(|tree| leaves(tree, names)),
            UseTree::Name(name) => _ = names.insert(name.ident.to_string()),
            UseTree::Rename(name) => _ = names.insert(name.ident.to_string()),
            UseTree::Glob(_) => panic!("name what is re-exported"),
        }
    }
    for item in items {
        match item {
            Item::Mod(module) => module
                .content
                .iter()
                .for_each(|(_, items)| collect_uses(items, source, names)),
            Item::Use(syn::ItemUse {
                tree: UseTree::Path(path),
                ..
            }) if path.ident == source && source != "filterduel_core" => leaves(&path.tree, names),
            _ => {}
        }
    }
}

/// Drops bodies, private fields, and attributes that callers cannot tell from outside.
struct Outline;

impl VisitMut for Outline {
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        block.stmts.clear();
    }

    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        attributes.retain(|a| a.path().is_ident("derive") || a.path().is_ident("non_exhaustive"));
    }

    fn visit_item_struct_mut(&mut self, item: &mut syn::ItemStruct) {
        let public = item
            .fields
            .iter()
            .filter(|field| shown(&field.vis, &field.attrs));
        if public.clone().count() < item.fields.len() {
            item.fields = Fields::Named(parse_quote!({ #(#public,)* private_fields: () }));
        }
        visit_mut::visit_item_struct_mut(self, item);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let tokens = &call.tokens;
        let mut fields: syn::FieldsNamed = parse_quote!({ #tokens });
        self.visit_fields_named_mut(&mut fields);
        call.tokens = parse_quote!(#fields);
    }
}
