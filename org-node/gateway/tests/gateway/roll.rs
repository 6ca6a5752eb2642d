//! An election's roll through the API.

use std::collections::BTreeMap;

use orderless_client::Options;
use orderless_gateway::{Role, registers_of};
use orderless_office::{Elections, register::Register};
use serde_json::{Value, json};

use crate::harness::{DEADLINE, World, text};

const ROLL: &str = "/v1/elections/board/roll";

fn voters(page: &Value) -> Vec<&str> {
    page["items"].as_array().unwrap().iter().map(|item| text(&item["voter"])).collect()
}

#[tokio::test]
async fn an_officer_loads_searches_and_changes_a_roll() {
    let world = World::start(1, "public_url = 'https://example.org/ballots'\nlimits.body_bytes = 4096").await;
    let [admin, eve] = ["admin", "eve"].map(|name| world.token(name, Role::User));
    let question = json!({"id": "chair", "title": "Chair", "method": "plurality", "seats": 1,
        "choices": [{"name": "Ann"}, {"name": "Bob"}]});
    let draft = json!({"title": "Board", "early_close": true, "secret": false, "ties": "listed", "questions": [question]});
    world.commit(&admin, "elections/create", json!({"election": "board", "draft": draft})).await;
    let post = async |path: &str, body: String| {
        world.request("POST", &format!("{ROLL}{path}"), &admin).body(body).send().await
    };
    let get = async |path: &str| world.get(&admin, &format!("{ROLL}{path}")).await;

    let rows: String = (0..300).map(|number| format!("{number:03};Zoë Roy {number}\n")).collect();
    let file = format!("Card;Name\n{rows}");
    assert!(file.len() > 4096);
    assert_eq!(post("?preview=true", file.clone()).await.ok()["question"]["about"], "column");
    post("", file.clone()).await.problem(400, "bad_request");
    assert_eq!(post("?preview=true&voter=Card", file.clone()).await.ok()["added"], 300);
    assert_eq!(get("").await.ok()["on_roll"], 0);
    assert_eq!(post("?voter=1", file.clone()).await.ok()["added"], 300);
    assert_eq!(post("?voter=1", file.clone()).await.ok()["earlier"], 300);
    for (method, path) in [("GET", ""), ("POST", ""), ("GET", "/links"), ("DELETE", "/links")] {
        world.request(method, &format!("{ROLL}{path}"), &eve).send().await.problem(409, "not_officer");
    }

    world.commit(&admin, "elections/open", json!({"election": "board"})).await;
    let links = get("/links").await.text;
    let link = links.lines().find_map(|line| line.strip_prefix("007,")?.split(',').next()).unwrap();
    assert!(link.starts_with("https://example.org/ballots/vote#e=board&k="));
    let identity = world.home().identity("eve").unwrap();
    let client = world.home().client(&identity, Options { timeout: DEADLINE, ..Options::default() }).unwrap();
    Elections::new(&client, &identity).vote(&link.parse().unwrap(), &BTreeMap::new()).await.unwrap();
    let voted = get("?show=voted").await.ok();
    assert_eq!(voters(&voted), ["007"]);
    let page = get("?show=not_voted&search=ZOE%CC%88+00&limit=7").await.ok();
    let rest = get(&format!("?show=not_voted&search=00&after={}", page["next"])).await.ok();
    assert_eq!((voters(&rest), &rest["next"]), (vec!["008", "009", "100", "200"], &Value::Null));

    let reissue = json!({"voter": "007", "email": "z@x.org", "key": voted["items"][0]["key"]}).to_string();
    let first = post("/reissue", reissue.clone()).await.ok();
    assert_ne!(first["link"], link);
    assert_eq!(post("/reissue", reissue).await.ok()["link"], first["link"]);
    assert_eq!(get("?show=voted").await.ok()["items"], json!([]));
    let refused = post("/reweigh", json!({"voter": "z@x.org", "weight": 0}).to_string()).await;
    assert_eq!(refused.problem(400, "bad_request")["field"], "weight");
    assert_eq!(world.request("DELETE", &format!("{ROLL}/links"), &admin).send().await.status, 204);
    get("/links").await.problem(409, "links_erased");
    post("/add", json!({"email": "late@x.org"}).to_string()).await.ok();
    let register = Register::all(&registers_of(&world.home()).unwrap(), "board").unwrap().remove(0);
    assert!(register.has_links().unwrap());
    world.request("POST", "/v1/elections/board/close", &admin).send().await.ok();
    assert!(!register.has_links().unwrap());
    post("/strike", json!({"voter": "007"}).to_string()).await.problem(409, "closed");
    world.stop().await;
}
