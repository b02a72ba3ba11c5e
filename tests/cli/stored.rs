//! The files in tests/stored are never rewritten: they stand for those that users keep.

use serde_json::Value;

use crate::{Desk, SAMPLES, repository};

fn desk() -> Desk {
    let desk = Desk::new();
    for file in std::fs::read_dir(repository("tests/stored/version-1")).unwrap().map(Result::unwrap) {
        desk.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    desk
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn version_1_instances_and_schedules_open_whole() {
    let desk = desk();
    for (family, _) in SAMPLES {
        for instance in ["json", "xlsx"].map(|extension| format!("{family}.{extension}")) {
            assert_eq!(parsed(&desk.ok(&format!("convert {instance}"))), parsed(&desk.read(&format!("{family}.json"))));
            desk.ok(&format!("check {instance} {family}.schedule.json"));
        }
    }
}

#[test]
fn a_version_1_workbook_and_its_plans_open_also_as_libreoffice_saves_them() {
    let desk = desk();
    for workbook in ["workshop.xlsx", "workshop.libreoffice.xlsx", "workshop.libreoffice.ods"] {
        for plan in ["workshop.plan.xlsx", "workshop.plan.csv", "workshop.plan.libreoffice.ods"] {
            assert_eq!(
                desk.ok(&format!("check {workbook} {plan}")),
                desk.ok("check workshop.xlsx workshop.schedule.json")
            );
        }
    }
}

/// Whether the schema names every field of the value, at any depth, and the value has all that it requires.
fn fits(value: &Value, schema: &Value, root: &Value) -> bool {
    match (value, schema["$ref"].as_str()) {
        (_, Some(link)) => fits(value, root.pointer(&link[1..]).unwrap(), root),
        (Value::Array(items), _) => {
            schema["items"].is_object() && items.iter().all(|item| fits(item, &schema["items"], root))
        }
        (Value::Object(fields), _) => {
            let part = |name: &str| schema["properties"].get(name).unwrap_or(&schema["additionalProperties"]);
            schema["required"].as_array().into_iter().flatten().all(|name| fields.contains_key(name.as_str().unwrap()))
                && fields.iter().all(|(name, field)| part(name).is_object() && fits(field, part(name), root))
        }
        _ => schema.get("const").is_none_or(|only| only == value),
    }
}

#[test]
fn the_schemas_describe_their_own_files_and_no_others() {
    let desk = desk();
    let schedules = parsed(&desk.ok("schema"));
    for (family, _) in SAMPLES {
        let schema = parsed(&desk.ok(&format!("schema {family}")));
        for (other, _) in SAMPLES {
            assert_eq!(fits(&parsed(&desk.read(&format!("{other}.json"))), &schema, &schema), other == family);
        }
        assert!(fits(&parsed(&desk.read(&format!("{family}.schedule.json"))), &schedules, &schedules));
    }
    assert!(desk.ok("completions bash").contains("--date-order"));
}
