//! Lists the page's files and the examples, so that the binary holds them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder_of = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets it"));
    let root = folder_of("CARGO_MANIFEST_DIR");
    let out = folder_of("OUT_DIR");
    // `gallery` is a link, which `cargo package` follows. A checkout without links has a plain file there.
    let examples = if root.join("gallery").is_dir() { root.join("gallery") } else { root.join("../../examples") };
    for (folder, list) in [(root.join("page"), "page.rs"), (examples, "examples.rs")] {
        println!("cargo::rerun-if-changed={}", folder.display());
        let mut entries = entries(&folder, "")?;
        entries.sort();
        fs::write(out.join(list), format!("&[{}]", entries.join(",\n")))?;
    }
    Ok(())
}

/// For each file that is wanted, Rust for its name and its bytes.
fn entries(folder: &Path, prefix: &str) -> io::Result<Vec<String>> {
    let mut all = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = format!("{prefix}{}", path.file_name().unwrap_or_default().to_string_lossy());
        if path.is_dir() {
            all.extend(entries(&path, &format!("{name}/"))?);
        } else if [".html", ".css", ".js", ".svg", ".toml", ".csv"].iter().any(|ending| name.ends_with(ending)) {
            all.push(format!("({name:?}, include_bytes!({path:?}))"));
        }
    }
    Ok(all)
}
