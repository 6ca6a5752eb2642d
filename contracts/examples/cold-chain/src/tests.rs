use orderless_sdk::testing::*;

use super::ColdChain;

fn shipped() -> TestNetwork {
    let mut network = TestNetwork::new::<ColdChain>();
    let terms =
        json!({"shipment": "vaccine", "sensors": ["truck@org1", "depot@org3"], "lowest": -20, "highest": 80});
    network.call("ann", "ship", terms).unwrap();
    network
}

fn reading(minute: u32, temperature: i16) -> Value {
    json!({"shipment": "vaccine", "at": format!("2030-01-01 10:{minute:02} UTC"), "temperature": temperature})
}

#[test]
fn readings_from_both_sides_of_a_partition_reach_the_final_report() {
    let mut network = shipped();
    network.partition(&["org1", "org2"]);
    assert_eq!(network.call("truck@org1", "record", reading(1, 80)).unwrap(), false);
    assert_eq!(network.call("truck@org1", "record", reading(9, 81)).unwrap(), true);
    assert_eq!(network.call("depot@org3", "record", reading(5, -21)).unwrap(), true);
    network.heal();
    network.call("ann", "deliver", json!({"shipment": "vaccine"})).unwrap();

    let first = json!({"at": "2030-01-01T10:05:00Z", "temperature": -21, "sensor": "depot@org3"});
    let report = json!({"readings": 3, "alarms": 2, "first_alarm": first, "final": true});
    assert_eq!(network.outcome("vaccine"), Some(report));
    assert_eq!(network.events("alarm").len(), 2);
    assert_eq!(network.call("truck@org1", "record", reading(10, 50)).unwrap_err().code, "closed");
}

#[test]
fn a_sensor_can_repeat_a_reading_but_not_replace_it() {
    let mut network = shipped();
    for temperature in [95, 95, 40] {
        network.call("truck@org1", "record", reading(1, temperature)).unwrap();
    }
    let report = network.query("report", json!({"shipment": "vaccine"})).unwrap();
    assert_eq!((&report["readings"], &report["alarms"]), (&json!(2), &json!(1)));

    let first = network.query("readings", json!({"shipment": "vaccine", "limit": 1})).unwrap();
    let second = network.query("readings", json!({"shipment": "vaccine", "after": first["next"]})).unwrap();
    assert_eq!(first["items"][0]["temperature"], 40);
    assert_eq!(second["items"][0]["temperature"], 95);
}

#[test]
fn only_its_own_sensors_and_shipper_touch_a_shipment() {
    let mut network = shipped();
    assert_eq!(network.call("eve", "record", reading(1, 40)).unwrap_err().code, "unknown_sensor");
    assert_eq!(
        network.call("eve", "deliver", json!({"shipment": "vaccine"})).unwrap_err().code,
        "not_shipper"
    );
}
