//! Files as people save them, against a register on disk.

use orderless_elections::Language;
use orderless_sheet::csv;
use tempfile::TempDir;

use super::{plan::plan, *};
use crate::register::{Line, Place, Register, Registers, Step};

fn read_with(text: &str, columns: &[(Field, &str)]) -> RollFile {
    let columns = columns.iter().map(|&(field, column)| (field, column.into())).collect();
    RollFile::read(text.as_bytes(), &Reading { columns, ..Reading::default() }).unwrap()
}

/// Each good row as `voter|email|name|weight`.
fn shown(file: &RollFile) -> Vec<String> {
    let show = |(_, person): &(usize, Person)| {
        let [email, name] = [&person.email, &person.name].map(|text| text.clone().unwrap_or_default());
        format!("{}|{email}|{name}|{}", person.voter, person.weight.unwrap_or(1))
    };
    file.people.iter().map(show).collect()
}

fn remarks(remarks: &[Remark]) -> Vec<(usize, &str)> {
    remarks.iter().filter_map(|remark| Some((remark.line?, remark.code))).collect()
}

/// Writes what a load writes when the ledger takes it.
fn load(register: &Register, text: &str) -> Report {
    let RollFile { people, mut report } = read_with(text, &[]);
    let plan = plan(&register.book().unwrap(), people, &mut report);
    report.added = plan.new.len();
    let vault = register.vault().unwrap();
    let issue = |(id, person): (u32, Person)| person.into_voter(id).with_link(vault.issue("board", None));
    let step = Step::Enrol(plan.new.into_iter().map(issue).collect());
    register
        .append(plan.details.into_iter().map(Line::Details).chain([Line::Begun(step), Line::Done]))
        .unwrap();
    report
}

#[test]
fn headers_in_four_languages_give_the_same_voter() {
    for text in [
        "Members 2027\n\nMember No.,First name,Last name,E-mail,Shares,Town\n007,Zoë,Roy,z@x.org,\"1,000\",Ely",
        "Mitglieds-Nr.;Vorname;Name;E-Mail;Stimmen\n007;Zoë;Roy;mailto:z@x.org;1.000",
        "N° d'adhérent\tNom\tPrénom\tCourriel\tVoix\n007\tRoy\tZoe\u{308}\t z@x.org; \t1 000",
        "Nº de socio;Nombre;Apellidos;Correo electrónico;Votos\n007;Zoë;Roy;z@x.org;1000,0",
        "voter,email,weight\n007,Zoë Roy <z@x.org>,1000.0\nvoter,email,weight\n",
    ] {
        let file = read_with(text, &[]);
        assert_eq!(
            (shown(&file), file.report.failed),
            (vec!["007|z@x.org|Zoë Roy|1000".into()], 0),
            "{text}"
        );
    }
    let file = read_with("email,Sprache\na@x.org,Français\nb@x.org,de-CH\nc@x.org,Polski", &[]);
    let languages: Vec<_> = file.people.iter().map(|(_, person)| person.language).collect();
    assert_eq!(
        (languages, file.report.notices.len()),
        (vec![Some(Language::Fr), Some(Language::De), None], 1)
    );
}

#[test]
fn unknown_columns_are_found_by_their_addresses_or_asked_for() {
    for text in ["a@x.org\nb@x.org", "Our list\nKontakt\na@x.org\nb@x.org", "Mail,a@x.org\nPost,b@x.org"] {
        assert_eq!(shown(&read_with(text, &[])), ["a@x.org|a@x.org||1", "b@x.org|b@x.org||1"], "{text}");
    }
    assert_eq!(shown(&read_with("id,Manager\n7,boss@x.org", &[])), ["7|||1"]);
    let text = "Card,Who,Shares\n12,Ann,3";
    assert!(matches!(read_with(text, &[]).question(), Some(Question::Column(_))));
    let chosen = [(Field::Voter, "card"), (Field::Name, "2"), (Field::Weight, "")];
    assert_eq!(shown(&read_with(text, &chosen)), ["12||Ann|1"]);
}

#[test]
fn a_bad_row_costs_only_itself() {
    let rows = [
        "1,ann,1",
        "2,a@x.org b@x.org,1",
        "3,,0",
        "4,,1.5",
        "1.2E+11,,1",
        ",,1",
        "5,,1,9",
        "Total,,9",
        "---,,1",
        "6,,2",
    ];
    let file = read_with(&format!("voter,email,weight\n{}", rows.join("\n")), &[]);
    assert_eq!(shown(&file), ["6|||2"]);
    assert_eq!(remarks(&file.report.errors), (2..=10).map(|line| (line, "bad_row")).collect::<Vec<_>>());
}

#[test]
fn a_row_of_totals_is_no_voter() {
    for footer in ["Total: 9", "TOTAL 9", "Grand total = 9", "Total members:", "Summe (9)", "Total: 9,-"] {
        let file = read_with(&format!("voter,email\nSUM-9\nTotal Oil\n{footer}"), &[]);
        assert_eq!(shown(&file), ["SUM-9|||1", "Total Oil|||1"], "{footer}");
        assert!(file.report.errors[0].message.contains("a row of totals"), "{footer}");
    }
}

#[test]
fn a_member_whose_address_says_none_is_taken_without_one() {
    let file = read_with("voter,email\n1,n/a\n2,N.A.\n3,-\n4,keine\n5,none@\n,n/a\nn/a,n/a", &[]);
    assert_eq!(shown(&file), ["1|||1", "2|||1", "3|||1", "4|||1"]);
    assert_eq!(remarks(&file.report.errors), [(6, "bad_row"), (7, "bad_row"), (8, "bad_row")]);
    assert!(file.report.notices[0].message.contains("need a letter"));
    assert!(read_with("voter,email\n1,", &[]).report.notices.is_empty());
}

#[test]
fn one_person_gets_one_link_and_two_people_get_two() {
    let folder = TempDir::new().unwrap();
    let register = Register::open(&Registers::Folder(folder.path().into()), "board", "org1").unwrap();
    let first =
        load(&register, "email,weight\nzoë@x.org,1\n ZOE\u{308}\u{200b}@X.org,1\nbob@x.org,2\nBob@x.org,3");
    assert_eq!((first.added, first.repeated), (2, 1));
    assert_eq!(remarks(&first.notices), [(3, "same_person")]);
    assert_eq!(remarks(&first.errors), [(5, "conflicting_weight")]);

    let second =
        load(&register, "voter,email\n007,BOB@x.org\n008,bob@x.org\n7,bob@x.org\n008,new@x.org\n08,c@x.org");
    assert_eq!((second.added, second.earlier, second.repeated), (2, 1, 1));
    let notices =
        [(2, "same_person"), (2, "completed"), (3, "shared_address"), (4, "same_person"), (6, "similar_id")];
    assert_eq!(remarks(&second.notices), notices);
    assert_eq!(remarks(&second.errors), [(5, "conflicting_address")]);
    assert_eq!(register.find("007").unwrap().map(|voter| (voter.id, voter.weight)), Some((1, 2)));
    assert_eq!(load(&register, "email\nbob@x.org\nc@x.org").added, 0);
}

#[test]
fn links_are_never_on_disk_in_clear_and_an_erasure_is_for_good() {
    let folder = TempDir::new().unwrap();
    let register = Register::open(&Registers::Folder(folder.path().into()), "../board", "org1").unwrap();
    load(&register, "voter\nann");
    let other = Register::all(&Registers::Folder(folder.path().into()), "../board").unwrap().remove(0);
    let voters = other.voters().unwrap();
    let code = other.codes(&voters).unwrap().remove(0).unwrap();
    assert_eq!(code.key("board").public(), voters[0].key);
    let Place::Folder(own_folder) = register.place() else { panic!("it is in a folder") };
    let stored = std::fs::read_to_string(own_folder.join("register.jsonl")).unwrap();
    assert!(!stored.contains(code.as_str()) && !stored.contains(&hex::encode(code.as_str())));

    register.erase_links().unwrap();
    load(&register, "voter\nann\nbob");
    let codes = other.codes(&other.voters().unwrap()).unwrap();
    assert_eq!(codes.iter().map(Option::is_some).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn a_formula_is_guarded_and_still_names_its_voter() {
    let texts = ["007", "+49 170 12", "o'neil@x.org", "=1+1", "-2+3", "a;=b \"c\""];
    let cells = texts.map(csv::cell);
    assert_eq!(cells, ["007", "+49 170 12", "o'neil@x.org", "'=1+1", "'-2+3", "\"a;=b \"\"c\"\"\""]);
    let file = read_with(&format!("voter\n{}", cells.join("\n")), &[]);
    assert_eq!(file.people.iter().map(|(_, person)| person.voter.as_str()).collect::<Vec<_>>(), texts);
}
