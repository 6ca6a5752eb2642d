//! Honest and forged proofs get their verdicts, and their words.

use orderless_ledger::{Examined, VerifyError};

use super::*;

#[test]
fn each_proof_gets_its_verdict_and_a_valid_one_fails_if_altered() {
    for case in &cases("format2-proofs") {
        let name = &case["name"];
        let network = Network::from_json(&case["network"].to_string()).unwrap();
        let examine = |proof: &Value| Proof::from_json(&proof.to_string())?.examine(&network);
        match examine(&case["proof"]) {
            Ok(Examined { proven, epoch, fates, summary, warnings, .. }) => {
                let shows = json!({"signers": proven.signers, "epoch": epoch, "fates": fates, "summary": summary, "warnings": warnings});
                assert_eq!(shows, case["shows"], "{name}");
                for altered in &alterations(&case["proof"]) {
                    assert!(examine(altered).is_err(), "{name}: {altered}");
                }
            }
            Err(cause @ VerifyError::Unvouched { .. }) => {
                assert_eq!(case["unvouched"], cause.to_string(), "{name}")
            }
            Err(cause) => assert!(case["shows"].is_null() && case["unvouched"].is_null(), "{name}: {cause}"),
        }
    }
}
