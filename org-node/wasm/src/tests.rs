//! Modules written by hand, which do what no module from the SDK would.

use orderless_abi::{
    Contract, Event, FunctionKind, FunctionSchema, Host, HostCall, HostReply, Invocation, Json, Refusal,
    Schema, VERSION, WriteSet,
};
use serde::Serialize;

use crate::{InvalidModule, MAX_MODULE_BYTES, module::Deployed};

/// Enough for these modules, and soon spent by an unoptimised interpreter.
const FUEL: u64 = 100_000;

fn schema() -> Schema {
    let function = FunctionSchema {
        name: "run".into(),
        kind: FunctionKind::Call,
        description: String::new(),
        arguments: Json(r#"{"type":"object"}"#.into()),
        result: Json("{}".into()),
        attach: None,
    };
    Schema { name: "sample".into(), functions: vec![function], ..Schema::default() }
}

/// A data segment that holds a message, and the operands that point at it.
fn segment(at: usize, message: &impl Serialize) -> (String, String) {
    let bytes = bcs::to_bytes(message).unwrap();
    let text: String = bytes.iter().map(|byte| format!("\\{byte:02x}")).collect();
    (format!("(data (i32.const {at}) \"{text}\")"), format!("(i32.const {at}) (i32.const {})", bytes.len()))
}

struct Sample {
    version: u32,
    schema: Schema,
    declarations: &'static str,
    /// Runs before the result is given; `$ask` makes a request to the host.
    body: &'static str,
    result: Result<WriteSet, Refusal>,
}

impl Sample {
    fn new(declarations: &'static str, body: &'static str) -> Self {
        Self { version: VERSION, schema: schema(), declarations, body, result: Ok(WriteSet::default()) }
    }

    fn compile(&self) -> Result<Deployed, InvalidModule> {
        let Self { declarations, body, .. } = self;
        let (schema_data, schema) = segment(1000, &(self.version, &self.schema));
        let (result_data, result) = segment(2000, &self.result);
        let (request_data, request) = segment(3000, &HostCall::Get { key: "key".into() });
        let text = format!(
            r#"(module
                (import "orderless" "read" (func $read (param i32)))
                (import "orderless" "call" (func $call (param i32 i32) (result i32)))
                (import "orderless" "finish" (func $finish (param i32 i32)))
                {declarations}
                (memory (export "memory") 1) {schema_data} {result_data} {request_data}
                (func $ask (drop (call $call {request})))
                (func (export "orderless_describe") (call $finish {schema}))
                (func $invoke (export "orderless_invoke") (param i32) {body} (call $finish {result})))"#
        );
        Deployed::new(&wat::parse_str(text).unwrap(), |_| FUEL)
    }

    fn refusal_at_deployment(&self) -> InvalidModule {
        self.compile().err().expect("the module is refused")
    }
}

struct Answering(Result<HostReply, Refusal>);

impl Host for Answering {
    fn call(&mut self, _: HostCall) -> Result<HostReply, Refusal> {
        self.0.clone()
    }
}

fn run_with(contract: &Deployed, reply: Result<HostReply, Refusal>) -> Result<WriteSet, Refusal> {
    let client: orderless_abi::ClientId = "ann@org1".parse().unwrap();
    let invocation = Invocation {
        kind: FunctionKind::Call,
        function: "run".into(),
        arguments: Json::default(),
        client: client.clone(),
        client_key: Default::default(),
        owner: client,
        time: Default::default(),
    };
    contract.invoke(&invocation, &mut Answering(reply))
}

fn run(contract: &Deployed) -> Result<WriteSet, Refusal> {
    run_with(contract, Ok(HostReply::Bytes(None)))
}

#[test]
fn a_misbehaving_run_fails_with_its_cause_every_time() {
    let cases = [
        ("(loop (br 0))", "ran out of fuel"),
        ("(loop (call $ask) (br 0))", "ran out of fuel"),
        ("(loop (call $read (i32.const 0)) (br 0))", "ran out of fuel"),
        ("(drop (memory.grow (i32.const 600)))", "ran out of memory"),
        ("(drop (memory.grow (i32.const 500)))", "ran out of fuel"),
        ("(call $invoke (i32.const 0))", "ran out of stack"),
        ("unreachable", "aborted"),
        ("(drop (i32.div_u (i32.const 1) (i32.const 0)))", "invalid operation"),
        ("(drop (i32.load (i32.const -4)))", "outside its memory"),
        ("(call $read (i32.const -1))", "outside its memory"),
        ("(call $finish (i32.const -1) (i32.const 9))", "outside its memory"),
        ("(call $finish (i32.const 0) (i32.const -1))", "the limit is"),
        ("(call $finish (i32.const 1000) (i32.const 9))", "no message"),
        ("(drop (call $call (i32.const 0) (i32.const 9)))", "no message"),
        ("return", "without a result"),
    ];
    for (body, cause) in cases {
        let contract = Sample::new("", body).compile().unwrap();
        let refusal = run(&contract).unwrap_err();
        assert!(refusal.message.contains(cause), "{body}: {refusal}");
        assert_eq!(run(&contract), Err(refusal), "{body}");
    }
}

/// Fuel decides which calls succeed, so these figures are part of the format. If a new interpreter changes one, it
/// cannot replay history or run beside this one.
#[test]
fn the_fuel_that_a_module_burns_is_frozen() {
    const DECLARATIONS: &str = r#"
        (global $count (export "count") (mut i32) (i32.const 0))
        (type $step (func (param i64) (result i64)))
        (table 1 funcref)
        (elem (i32.const 0) $square)
        (func $square (type $step) (local i64 f64) (i64.mul (local.get 0) (local.get 0)))"#;
    let cases = [
        ("", 16),
        (
            "(loop (global.set $count (i32.add (global.get $count) (i32.const 1)))
                   (br_if 0 (i32.lt_u (global.get $count) (i32.const 100))))",
            916,
        ),
        ("(block (block (br_table 0 1 (local.get 0))) (call $ask))", 19),
        ("(if (local.get 0) (then (drop (call $square (i64.const 3)))) (else (call $ask)))", 26),
        ("(drop (call_indirect (type $step) (i64.load (i32.const 8)) (i32.const 0)))", 25),
        ("(f64.store (i32.const 8) (f64.sqrt (f64.convert_i32_u (local.get 0))))", 21),
        ("(memory.fill (i32.const 8192) (i32.const 7) (i32.const 10000))", 176),
        ("(memory.copy (i32.const 8192) (i32.const 0) (i32.const 5000))", 98),
        ("(table.fill (i32.const 0) (ref.func $invoke) (i32.const 1))", 20),
        ("(drop (memory.grow (i32.const 1)))", 1042),
        ("(call $ask) (call $read (i32.const 0))", 2037),
    ];
    let burnt = cases.map(|(body, _)| {
        let mut machine = Sample::new(DECLARATIONS, body).compile().unwrap().instantiate().unwrap();
        machine.invoke(&"input", &mut Answering(Ok(HostReply::Bytes(None))), FUEL).unwrap();
        FUEL - machine.store.get_fuel().unwrap()
    });
    assert_eq!(burnt, cases.map(|(_, fuel)| fuel));
}

#[test]
fn a_result_that_is_rubbish_fails_the_run() {
    let event = Event { name: "unheard_of".into(), data: Json::default() };
    let results = [
        Ok(WriteSet { output: Json("{".into()), ..WriteSet::default() }),
        Ok(WriteSet { events: vec![event], ..WriteSet::default() }),
        Err(Refusal::new("two\nlines", "")),
    ];
    for result in results {
        let contract = Sample { result, ..Sample::new("", "") }.compile().unwrap();
        assert_eq!(run(&contract).unwrap_err().code, Refusal::CONTRACT_FAILED);
    }
}

#[test]
fn a_host_error_ends_the_run_and_spares_the_next() {
    let contract = Sample::new("", "(call $ask)").compile().unwrap();
    let refusal = Refusal::new(Refusal::CLOSED, "closed");
    assert_eq!(run_with(&contract, Err(refusal.clone())), Err(refusal));
    assert_eq!(run(&contract), Ok(WriteSet::default()));
}

#[test]
fn nothing_survives_a_run() {
    // Each traps if it finds its own change, and then makes it.
    const GLOBAL: &str = "(if (global.get $mark) (then unreachable)) (global.set $mark (i32.const 1))";
    let cases = [
        (
            "",
            "(if (i32.load (i32.const 8)) (then unreachable)) (i32.store (i32.const 8) (i32.const 1))",
            true,
        ),
        (r#"(global $mark (export "mark") (mut i32) (i32.const 0))"#, GLOBAL, true),
        ("(global $mark (mut i32) (i32.const 0))", GLOBAL, false),
        ("", "(if (i32.ne (memory.grow (i32.const 1)) (i32.const 1)) (then unreachable))", false),
        (
            "(table 1 funcref)",
            "(if (i32.eqz (ref.is_null (table.get (i32.const 0)))) (then unreachable))
             (table.set (i32.const 0) (ref.func $invoke))",
            false,
        ),
        (
            r#"(data $once "x")"#,
            "(memory.init $once (i32.const 0) (i32.const 0) (i32.const 1)) (data.drop $once)",
            false,
        ),
    ];
    for (declarations, body, reused) in cases {
        let contract = Sample::new(declarations, body).compile().unwrap();
        for _ in 0..3 {
            assert_eq!(run(&contract), Ok(WriteSet::default()), "{declarations} {body}");
        }
        assert_eq!(contract.idle().len(), usize::from(reused), "{declarations} {body}");
    }
}

#[test]
fn a_nan_has_the_same_bits_on_every_processor() {
    let body = "(if (i32.ne (i32.const 0x7fc00000)
                            (i32.reinterpret_f32 (f32.div (f32.load (i32.const 0)) (f32.load (i32.const 0)))))
                    (then unreachable))";
    assert_eq!(run(&Sample::new("", body).compile().unwrap()), Ok(WriteSet::default()));
}

#[test]
fn what_is_no_contract_is_refused_at_deployment() {
    let refusal = |bytes: &[u8]| crate::compile(bytes).err().expect("the module is refused");
    assert!(matches!(refusal(b""), InvalidModule::Malformed(_)));
    assert!(matches!(refusal(b"\0asm\x01\0\0\0\xff"), InvalidModule::Malformed(_)));
    assert_eq!(refusal(b"\0asm\x01\0\0\0"), InvalidModule::Export("memory"));
    assert_eq!(refusal(&vec![0; MAX_MODULE_BYTES + 1]), InvalidModule::TooLarge(MAX_MODULE_BYTES + 1));

    let clock = Sample::new(r#"(import "wasi" "clock_time_get" (func))"#, "");
    assert_eq!(clock.refusal_at_deployment(), InvalidModule::Import("wasi.clock_time_get".into()));
    let future = Sample { version: VERSION + 1, ..Sample::new("", "") };
    assert_eq!(future.refusal_at_deployment(), InvalidModule::Version(VERSION + 1));
    for declarations in [
        "(start $ask)",
        "(memory 1)",
        "(table 1000000 funcref)",
        "(table 1 funcref) (table 1 funcref)",
        "(func (result i32))",
    ] {
        let refusal = Sample::new(declarations, "").refusal_at_deployment();
        assert!(matches!(refusal, InvalidModule::Malformed(_)), "{declarations}: {refusal}");
    }
}

#[test]
fn an_unusable_schema_is_refused_at_deployment() {
    let faults: [fn(&mut Schema); 5] = [
        |schema| schema.functions[0].name = "../run".into(),
        |schema| schema.functions.push(schema.functions[0].clone()),
        |schema| schema.functions[0].arguments = Json("{}".into()),
        |schema| schema.functions[0].result = Json("[".into()),
        |schema| schema.functions[0].attach = Some("run".into()),
    ];
    for fault in faults {
        let mut sample = Sample::new("", "");
        fault(&mut sample.schema);
        assert!(matches!(sample.refusal_at_deployment(), InvalidModule::Schema(_)), "{:?}", sample.schema);
    }
}
