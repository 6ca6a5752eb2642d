use super::*;

fn understood(text: &str, zone: Option<&str>) -> Result<String, String> {
    let zone = zone.map(|name| Zone::named(name).unwrap());
    read(text, zone.as_ref(), "2027-01-15T19:00:00Z".parse().unwrap()).map(|read| read.time.to_string())
}

#[test]
fn one_time_in_many_spellings() {
    for text in [
        "2027-03-01T17:00:00Z",
        "2027-03-01t18:00:00.000+01:00",
        "2027-03-01T18:00+01:00[Europe/Berlin]",
        "2027-03-01T18:00",
        "2027-3-1 18:00 europe/berlin",
        "2027/03/01 5:00\u{202f}PM UTC",
        "1 March 2027 18:00",
        "Monday, March 1st, 2027 at 6 p.m.",
        "Mon, 01 Mar 2027 12:00:00 \u{2212}0500",
        "12pm 1-Mar-2027 EST",
        "01.03.2027 18:00",
        "1.3.2027, 18.00 Uhr",
        "1. März 2027 um 18:00 CET",
        "le 1er mars 2027 à 18h00",
        "1 de marzo de 2027 a las 19:00 UTC +2",
        "2027-03-01 noon America/New York",
        "2027-03-01 22:30 GMT+5:30",
        "2027-03-01 24:00 Asia/Bangkok",
    ] {
        assert_eq!(understood(text, Some("Europe/Berlin")).as_deref(), Ok("2027-03-01T17:00:00Z"), "{text}");
    }
}

#[test]
fn what_is_left_out_or_settled_by_the_rest() {
    for (text, zone, time) in [
        ("6:00 PM UTC", None, "2027-01-16T18:00:00Z"),
        ("8pm UTC", None, "2027-01-15T20:00:00Z"),
        ("12:00 AM UTC", None, "2027-01-16T00:00:00Z"),
        ("tomorrow 9:00 Asia/Tokyo", None, "2027-01-17T00:00:00Z"),
        ("13/04/2027 9:00 UTC", None, "2027-04-13T09:00:00Z"),
        ("04/13/2027 9:00 UTC", None, "2027-04-13T09:00:00Z"),
        ("2027-07-01 9:00 BST", Some("Europe/London"), "2027-07-01T08:00:00Z"),
        ("2027-07-01 9:00 IST", Some("Asia/Kolkata"), "2027-07-01T03:30:00Z"),
        ("2027-10-31 2:30 +01:00 Europe/Berlin", None, "2027-10-31T01:30:00Z"),
        ("2027-10-31 2:30 CEST", None, "2027-10-31T00:30:00Z"),
    ] {
        assert_eq!(understood(text, zone).as_deref(), Ok(time), "{text}");
    }
}

#[test]
fn what_could_be_two_times_or_none_is_refused_with_the_reason() {
    for (text, reason) in [
        ("2027-03-01 9:00", "no time zone"),
        ("03/04/2027 9:00 UTC", "3 April or 4 March"),
        ("01.03.27 9:00 UTC", "year in full"),
        ("1 March 9:00 UTC", "year in full"),
        ("01.03 UTC", "no date or time of day"),
        ("2027-03-01 UTC", "time of day"),
        ("2027-03-01 9:5 UTC", "no date or time of day"),
        ("2027-03-01 9:00 CST", "more than one zone"),
        ("2027-07-01 9:00 CET", "keeps CEST (+02:00)"),
        ("2027-07-01 9:00 +01:00 Europe/Berlin", "keeps CEST"),
        ("2027-03-28 2:30 Europe/Berlin", "skip that time"),
        ("2027-10-31 2:30 Europe/Berlin", "+02:00 for the first or +01:00 for the second"),
        ("2027-03-01 9:00 Europe/Berln", "did you mean Europe/Berlin?"),
        ("2027-03-01 9:00 New York", "did you mean America/New_York?"),
        ("2027-03-01 midnight UTC", "24:00 for its end"),
        ("Friday 2027-03-01 9:00 UTC", "is a Monday"),
        ("Friday 9:00 UTC", "give the date"),
        ("2027-02-29 9:00 UTC", "no day 29"),
        ("2027-03-01 13:00 PM UTC", "from 1 to 12"),
        ("2027-03-01 24:01 UTC", "0:00 to 24:00"),
        ("2027-03-01 9:00 10:00 UTC", "two times of day"),
        ("9999-12-31 24:00 UTC", "too far away"),
        ("1969-12-31 9:00 UTC", "before 1970"),
        ("", "time of day"),
    ] {
        let refusal = understood(text, None).expect_err(text);
        assert!(refusal.contains(reason), "{refusal}");
    }
}

#[test]
fn a_time_is_shown_in_its_zone_and_in_utc() {
    let time = "2027-02-28T23:30:00Z".parse().unwrap();
    let berlin = Zone::named("europe/berlin").unwrap();
    assert_eq!(show(time, None), "Sunday 28 February 2027, 23:30 UTC");
    assert_eq!(
        show(time, Some(&berlin)),
        "Monday 1 March 2027, 00:30 Europe/Berlin (28 February, 23:30 UTC)"
    );
}
