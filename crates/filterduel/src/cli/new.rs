use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use filterduel_challenger::Game;
use filterduel_core::{Adversary, Design, Error, Registry, Result, Spec};
use filterduel_results::shell_word;

use super::output::{Status, print};

/// Words that Rust, Cargo, a suite or the scaffold's own code gives another meaning.
const RESERVED: &str = "abstract all alloc as async await become box break build const continue \
    core crate deps do dyn else enum examples extern false filterduel filterduel_core filterduel_kit final fn for \
    gen if impl in incremental let loop macro match mod move mut none override priv proc_macro pub \
    ref return self serde static std struct super test trait true try type typeof unsafe unsized \
    use virtual where while yield";

/// Start a crate with a working adversary, filter or game, a test, a suite and the whole command line
#[derive(Args)]
#[command(after_help = "\
Examples:
  filterduel new my_attack
  filterduel new my_game --kind game
  filterduel new my_filter --kind filter --source ../filterduel")]
pub(super) struct Command {
    /// The name of the plug-in and of its new folder
    name: PathBuf,
    /// What to start
    #[arg(long, value_enum, default_value_t = Kind::Adversary)]
    kind: Kind,
    /// Where the crate finds filterduel [default: where this binary was built from]
    #[arg(long, value_name = "PATH_OR_GIT_URL")]
    source: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Adversary,
    Filter,
    Game,
}

enum Source {
    Checkout(PathBuf),
    Git(String),
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let name = self.plugin_name(registry)?;
        let source = Source::find(self.source.as_deref())?;
        let folder = &self.name;
        fs::create_dir(folder).map_err(|cause| {
            Error::invalid(format!("cannot make a new folder: {cause}")).at(folder.display())
        })?;
        self.write(&name, &source).map_err(|cause| {
            // The folder was made a moment ago, so it holds nothing of the user's.
            _ = fs::remove_dir_all(folder);
            Error::invalid(cause).at(folder.display())
        })?;
        let folder = shell_word(&folder.to_string_lossy());
        print(&format!(
            "Wrote {folder}. Its code is in src/lib.rs. Next:\n  cd {folder}\n  cargo test\n  \
             cargo run -- run suite.ron\n"
        ))?;
        Ok(Status::Done)
    }

    fn plugin_name(&self, registry: &Registry) -> Result<String> {
        let written = self.name.file_name().unwrap_or_default().to_string_lossy();
        let name = Spec::named(&written).name().to_owned();
        let taken = match self.kind {
            Kind::Adversary => (registry.entries::<dyn Adversary>()).any(|e| e.name() == name),
            Kind::Filter => registry.entries::<dyn Design>().any(|e| e.name() == name),
            Kind::Game => registry.entries::<dyn Game>().any(|e| e.name() == name),
        };
        let well_formed = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let cause = if !well_formed {
            "a name is a letter followed by letters, digits, `_` and `-`"
        } else if RESERVED.split_whitespace().any(|word| word == name) {
            "this word is reserved; choose another name"
        } else if taken {
            "the catalogue already has this name; choose another"
        } else {
            return Ok(name);
        };
        Err(Error::invalid(cause).at(format_args!("{written:?}")))
    }

    fn write(&self, name: &str, source: &Source) -> std::io::Result<()> {
        macro_rules! template {
            ($file:literal) => {
                include_str!(concat!("../../templates/", $file))
            };
        }
        let (kind, code, suite) = match self.kind {
            Kind::Adversary => (
                "adversary",
                template!("adversary.rs"),
                template!("adversary.ron"),
            ),
            Kind::Filter => ("filter", template!("filter.rs"), template!("filter.ron")),
            Kind::Game => ("game", template!("game.rs"), template!("game.ron")),
        };
        let mut files = vec![
            ("Cargo.toml", template!("manifest.toml")),
            ("cli/Cargo.toml", template!("cli.toml")),
            ("README.md", template!("readme.md")),
            (".gitignore", "/target\n"),
            ("src/lib.rs", code),
            ("src/main.rs", template!("main.rs")),
            ("tests/conformance.rs", template!("conformance.rs")),
            ("suite.ron", suite),
        ];
        let [register, registrar] = if let Kind::Game = self.kind {
            files.extend([
                ("src/adversary.rs", template!("game/adversary.rs")),
                ("src/filter.rs", template!("game/filter.rs")),
                ("src/game.rs", template!("game/game.rs")),
            ]);
            ["my_plugin::register(&mut registry)", "my_plugin::register"]
        } else {
            [
                "registry.add(my_plugin::entry())",
                "|all| all.add(my_plugin::entry()).map(drop)",
            ]
        };
        for folder in ["cli", "src", "tests"] {
            fs::create_dir(self.name.join(folder))?;
        }
        for (file, template) in files {
            let text = (template.replace("KIND", kind))
                .replace("REGISTER", register)
                .replace("REGISTRAR", registrar)
                .replace("MyPlugin", &type_name(name, code))
                .replace("my_plugin", name)
                .replace("FILTERDUEL_SOURCE", &source.dependency("filterduel"))
                .replace("KIT_SOURCE", &source.dependency("kit"))
                .replace("CORE_SOURCE", &source.dependency("core"));
            fs::write(self.name.join(file), text)?;
        }
        Ok(())
    }
}

/// The name in camel case, unless the code uses that word for something else.
fn type_name(name: &str, code: &str) -> String {
    let capitalise = |word: &str| word[..1].to_uppercase() + &word[1..];
    let camel: String = name
        .split('_')
        .filter(|word| !word.is_empty())
        .map(capitalise)
        .collect();
    let mut words = code.split(|c: char| !c.is_ascii_alphanumeric());
    if words.any(|word| word == camel) {
        format!("My{camel}")
    } else {
        camel
    }
}

impl Source {
    fn find(given: Option<&str>) -> Result<Self> {
        let Some(given) = given else {
            return checkout(Path::new(env!("CARGO_MANIFEST_DIR"))).ok_or_else(|| {
                Error::invalid("this binary's source is not at hand; give --source PATH_OR_GIT_URL")
            });
        };
        if given.contains("://") {
            return Ok(Self::Git(given.to_owned()));
        }
        if let Some((host, path)) = given.split_once(':').filter(|(host, _)| host.contains('@')) {
            // Cargo does not take git's short form.
            return Ok(Self::Git(format!("ssh://{host}/{path}")));
        }
        checkout(Path::new(given)).ok_or_else(|| {
            Error::invalid("this is neither a checkout of filterduel nor a git URL").at(given)
        })
    }

    /// The body of a dependency on the crate in `crates/<folder>`. JSON's quoting is TOML's too.
    fn dependency(&self, folder: &str) -> String {
        let (key, place) = match self {
            Self::Checkout(root) => (
                "path",
                root.join("crates").join(folder).display().to_string(),
            ),
            Self::Git(url) => ("git", url.clone()),
        };
        format!("{key} = {}", serde_json::Value::from(place))
    }
}

/// The checkout at `path`, or of which `path` is a crate.
fn checkout(path: &Path) -> Option<Source> {
    let path = path.canonicalize().ok()?;
    let is_root = |folder: &&Path| folder.join("crates/filterduel/Cargo.toml").is_file();
    let root = [Some(path.as_path()), path.ancestors().nth(2)]
        .into_iter()
        .flatten()
        .find(is_root)?;
    Some(Source::Checkout(root.to_owned()))
}
