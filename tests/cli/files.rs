use std::process::Stdio;

use crate::{Desk, HOSTILE, SAMPLES};

#[test]
fn formats_are_told_by_their_content() {
    let desk = Desk::new();
    let bom = r#"{"operationid": 1, "productid": 1, "quantity": 2, "machines": [{"id": 1, "setup_time": 1, "execution_time": 3}]}"#;
    for (text, size) in [
        (bom, "1 operation on 1 machine"),
        ("2 2 1.5\n2 1 1 3 2 1 2 2 4\n1 1 2 5\n", "3 operations on 2 machines"),
        ("2 1\n1\n3 4 5 \n", "1 job on 2 part machines and 1 assembly machine"),
        ("# comment\n2 1 1\n0 1\n1 0 4\n1 0 4\n", "2 operations on 1 machine"),
        ("A title\n2 2\n0 30 1 40\n1 50 0 60\n", "4 operations on 2 machines"),
        ("1 3\n30 40 50\n2 3 1\n", "3 operations on 3 machines"),
    ] {
        desk.write("file", text);
        assert!(desk.ok("solve file --iterations 10").starts_with(&format!("file: {size}")), "{text}");
    }
}

#[test]
fn the_format_flag_settles_a_file_that_reads_in_two_ways() {
    let desk = Desk::new();
    desk.write("file", "1 2\n1 1 1 5\n");
    let ran = desk.run("solve file");
    assert!(ran.out.starts_with("file: 1 operation") && ran.err.contains("--format jsp"), "{}{}", ran.out, ran.err);
    let ran = desk.run("solve file --format jsp");
    assert!(ran.out.starts_with("file: 2 operations") && ran.err.is_empty(), "{}{}", ran.out, ran.err);
    desk.write("file", "2 1\n30\n40\n1\n1\n");
    assert!(desk.ok("solve file --format taillard").starts_with("file: 2 operations on 1 machine"));
}

#[test]
fn files_as_windows_saves_them_read_like_clean_ones() {
    let desk = Desk::new();
    for (family, _) in SAMPLES {
        let clean = desk.ok(&format!("example {family}"));
        let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
        for bytes in [marked.clone().into_bytes(), marked.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
            desk.write("shop.json", bytes);
            assert_eq!(desk.ok("convert shop.json"), clean);
        }
    }
}

#[test]
fn users_text_stays_text_in_csv_and_svg() {
    let desk = Desk::new();
    desk.write("shop.json", HOSTILE);
    desk.ok("solve shop.json -o plan.csv -o plan.svg");
    assert!(desk.read("plan.csv").lines().nth(1).unwrap().starts_with("'=1+1"));
    assert!(["<script", "<img", "<b>"].iter().all(|markup| !desk.read("plan.svg").contains(markup)));
}

#[test]
fn a_plan_s_sheet_may_spell_names_as_a_spreadsheet_does_and_its_json_may_not() {
    let desk = Desk::new();
    for (family, _) in SAMPLES {
        desk.ok(&format!("example {family} -o shop.json"));
        desk.ok("solve shop.json --iterations 10 -o plan.csv");
        let other_case = |c: char| if c.is_ascii_uppercase() { c.to_ascii_lowercase() } else { c.to_ascii_uppercase() };
        desk.write("edited.csv", desk.read("plan.csv").chars().map(other_case).collect::<String>());
        assert_eq!(desk.ok("check shop.json edited.csv"), desk.ok("check shop.json plan.csv"), "{family}");
        assert_eq!(desk.run("solve shop.json --iterations 0 --from edited.csv").err, "", "{family}");
    }
    let jobs = r#"[{"id": "007", "times": {"Saw ": 1}}, {"id": "J", "times": {"Saw ": 1}}, {"id": "j", "times": {"Saw ": 2}}]"#;
    desk.write(
        "shop.json",
        format!(
            r#"{{"problem": "distributed", "version": 1, "factories": [{{"id": "F", "machines": ["Saw "]}}],
                "products": [{{"id": " P", "assembly": 1, "due": 9, "jobs": {jobs}}}]}}"#
        ),
    );
    desk.ok("solve shop.json -o plan.csv -o plan.json");
    for (name, code) in [("plan.csv", 0), ("plan.json", 1)] {
        desk.write(name, desk.read(name).replace("007", "7"));
        assert_eq!(desk.run(&format!("check shop.json {name}")).code, Some(code), "{name}");
    }
}

#[test]
fn an_unwritable_output_is_found_before_the_search_and_nothing_is_left() {
    let desk = Desk::new();
    desk.ok("example assembly-tree -o shop.json");
    let ran = desk.run("solve shop.json -v -o plan.svg -o missing/plan.json");
    assert_eq!(ran.code, Some(2));
    assert!(ran.err.starts_with("error: missing/plan.json: cannot write it"), "{}", ran.err);
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let mut command = desk.command("generate assembly-tree --set depth=7 --set units-max=1");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(unix)]
#[test]
fn ctrl_c_still_writes_the_best_schedule() {
    let desk = Desk::new();
    desk.ok("generate assembly-tree --set depth=5 --variant bs-msc -o shop.json");
    desk.interrupt_after_log("solve shop.json -v --iterations 1000000000000 -o plan.json", "proved a bound");
    desk.ok("check shop.json plan.json");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_costs_no_other_output() {
    let desk = Desk::new();
    desk.ok("example assembly-tree -o shop.json");
    std::os::unix::fs::symlink("/dev/full", desk.path("full.csv")).unwrap();
    let ran = desk.run("solve shop.json --iterations 9 -o full.csv -o plan.json");
    assert!(ran.code == Some(2) && ran.err.contains("full.csv: cannot write it"), "{}", ran.err);
    desk.ok("check shop.json plan.json");
    let full = std::fs::File::create("/dev/full").unwrap();
    assert_eq!(desk.command("example two-stage").stdout(full).stderr(Stdio::null()).status().unwrap().code(), Some(2));
}

#[cfg(unix)]
#[test]
fn a_second_ctrl_c_ends_the_process_and_leaves_no_file() {
    use std::io::Write;

    let desk = Desk::new();
    let mut child = desk.command("solve - -o plan.json").stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so that the command is reading, and has its handler, once this is written.
    let mut input = child.stdin.take().unwrap();
    input.write_all(&vec![b' '; 1 << 21]).unwrap();
    while child.try_wait().unwrap().is_none() {
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    }
    assert_eq!((child.wait().unwrap().code(), std::fs::read_dir(desk.path("")).unwrap().count()), (Some(130), 0));
}
