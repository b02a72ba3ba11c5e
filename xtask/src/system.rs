//! Outside programs: finding them, and getting them from the system's package manager.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::process::{run, succeeds};

/// A package manager, and its arguments to install.
const MANAGERS: [(&str, &str); 4] = [
    ("apt-get", "install -y --no-install-recommends"),
    ("dnf", "install -y"),
    ("pacman", "-S --needed --noconfirm"),
    ("brew", "install"),
];

pub(crate) struct Need {
    name: &'static str,
    purpose: &'static str,
    is_met: fn() -> bool,
    /// Its packages, for each of [`MANAGERS`].
    packages: [&'static str; 4],
}

pub(crate) const HIGHS: [Need; 3] = [
    Need {
        name: "cmake",
        purpose: "to compile HiGHS",
        is_met: || succeeds("cmake", &["--version"]),
        packages: ["cmake"; 4],
    },
    Need {
        name: "a C++ compiler and make",
        purpose: "to compile HiGHS",
        is_met: || cfg!(windows) || succeeds("c++", &["--version"]) && succeeds("make", &["--version"]),
        packages: ["g++ make", "gcc-c++ make", "gcc make", "gcc make"],
    },
    Need {
        name: "libclang",
        purpose: "to read the headers of HiGHS",
        is_met: has_libclang,
        packages: ["libclang-dev", "clang-devel", "clang", "llvm"],
    },
];

pub(crate) const BROWSER: Need = Need {
    name: "Chromium",
    purpose: "to test the HTML report and the board (SCHED_BROWSER may name a copy)",
    is_met: || browser().is_some(),
    packages: ["chromium fonts-dejavu-core", "chromium", "chromium", "chromium"],
};

pub(crate) const MILP_SOLVERS: Need = Need {
    name: "CBC and GLPK",
    purpose: "to test the LP and MPS files",
    is_met: || succeeds("cbc", &["-quit"]) && succeeds("glpsol", &["--version"]),
    packages: ["coinor-cbc glpk-utils", "coin-or-Cbc glpk-utils", "coin-or-cbc glpk", "cbc glpk"],
};

pub(crate) const PYTHON: Need = Need {
    name: "Python with venv",
    purpose: "to run programs from PyPI",
    is_met: || succeeds("python3", &["-c", "import ensurepip, venv"]),
    packages: ["python3 python3-venv", "python3", "python", "python"],
};

pub(crate) const NODE: Need = Need {
    name: "Node.js with npm",
    purpose: "to lint the pages' scripts",
    is_met: || succeeds("npx", &["--version"]),
    packages: ["nodejs npm", "nodejs npm", "nodejs npm", "node"],
};

pub(crate) fn browser() -> Option<String> {
    let known = [
        "chromium",
        "chromium-browser",
        "google-chrome",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    ];
    std::env::var("SCHED_BROWSER")
        .into_iter()
        .chain(known.map(String::from))
        .find(|name| succeeds(name, &["--version"]))
}

/// Looks where bindgen does: for the library under a name that it accepts, and on Linux for clang's own headers.
fn has_libclang() -> bool {
    let entries =
        |folder: &Path| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect::<Vec<_>>();
    let is_named =
        |path: &PathBuf, start: &str| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(start));
    if std::env::var_os("LIBCLANG_PATH").is_some() || cfg!(target_os = "macos") && succeeds("xcode-select", &["-p"]) {
        return true;
    }
    let mut folders =
        ["/usr/lib", "/usr/lib64", "/usr/local/lib", r"C:\Program Files\LLVM\bin"].map(PathBuf::from).to_vec();
    let versioned = folders.iter().flat_map(|folder| entries(folder)).filter(|path| is_named(path, "llvm"));
    folders.extend(versioned.map(|llvm| llvm.join("lib")).collect::<Vec<_>>());
    let is_library =
        |path: &PathBuf| (is_named(path, "libclang.so") || is_named(path, "libclang.dll")) && path.exists();
    let has_headers =
        |folder: &PathBuf| entries(&folder.join("clang")).iter().any(|v| v.join("include/stddef.h").exists());
    folders.iter().any(|folder| entries(folder).iter().any(is_library))
        && (cfg!(windows) || folders.iter().any(has_headers))
}

/// Installs what is missing if this user may, and else stops with the one command to run.
pub(crate) fn require<'a>(needs: impl IntoIterator<Item = &'a Need>) -> Result<()> {
    let missing: Vec<&Need> = needs.into_iter().filter(|need| !(need.is_met)()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    missing.iter().for_each(|need| eprintln!("missing: {}, needed {}", need.name, need.purpose));
    let Some(index) = MANAGERS.iter().position(|(manager, _)| succeeds(manager, &["--version"])) else {
        bail!("no known package manager was found; install what is missing, then run this again");
    };
    let (manager, arguments) = MANAGERS[index];
    let packages = missing.iter().map(|need| need.packages[index]).collect::<Vec<_>>().join(" ");
    let mut script = format!("{manager} {arguments} {packages}");
    if manager == "apt-get" {
        script = format!("apt-get update; DEBIAN_FRONTEND=noninteractive {script}");
    }
    let has_rights = manager == "brew" || succeeds("sh", &["-c", "test \"$(id -u)\" = 0"]);
    ensure!(
        has_rights || succeeds("sudo", &["-n", "true"]),
        "run this, then try again:\n\n    sudo sh -c '{script}'\n"
    );
    eprintln!("installing: {script}");
    let shell: &[&str] = if has_rights { &["sh", "-c"] } else { &["sudo", "-n", "sh", "-c"] };
    run(Command::new(shell[0]).args(&shell[1..]).arg(script))?;
    match missing.iter().find(|need| !(need.is_met)()) {
        Some(need) => bail!("{} is still not found; install it by hand", need.name),
        None => Ok(()),
    }
}
