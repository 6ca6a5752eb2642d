use orderless_sdk::{serde_json::from_value, testing::*};

use super::{FederatedLearning, Model};

const TRAINERS: [&str; 3] = ["ann@org1", "bob@org2", "cy@org3"];
const TRUTH: [f64; 3] = [2.0, -3.0, 0.5];
const MILLION: f64 = 1e6;

fn started() -> TestNetwork {
    let mut network = TestNetwork::new::<FederatedLearning>();
    network.call(OWNER, "start", json!({"weights": 3, "trainers": TRAINERS})).unwrap();
    network
}

fn model(network: &TestNetwork) -> Model {
    from_value(network.query("model", json!({})).unwrap()).unwrap()
}

/// Noisy points on a plane.
fn samples(random: &mut Random) -> Vec<([f64; 3], f64)> {
    let mut uniform = || random.below(2001) as f64 / 1000.0 - 1.0;
    let sample = |_| {
        let input = [uniform(), uniform(), 1.0];
        (input, (0..3).map(|at| TRUTH[at] * input[at]).sum::<f64>() + 0.1 * uniform())
    };
    (0..50).map(sample).collect()
}

/// The mean squared error, and one step of gradient descent on it.
fn train(model: &Model, samples: &[([f64; 3], f64)]) -> (f64, [i32; 3]) {
    let mut loss = 0.0;
    let mut step = [0.0; 3];
    for (input, output) in samples {
        let error = output - (0..3).map(|at| model.weights[at] as f64 / MILLION * input[at]).sum::<f64>();
        loss += error * error / samples.len() as f64;
        (0..3).for_each(|at| step[at] += error * input[at] / samples.len() as f64);
    }
    (loss, step.map(|change| (change * MILLION) as i32))
}

#[test]
fn the_model_improves_on_data_that_no_trainer_saw() {
    let mut network = started();
    let mut random = Random::new(7);
    let private = TRAINERS.map(|trainer| (trainer, samples(&mut random)));
    let unseen = samples(&mut random);
    let (before, _) = train(&model(&network), &unseen);
    for round in 1..=10 {
        for (trainer, samples) in &private {
            let (_, update) = train(&model(&network), samples);
            network.call(trainer, "contribute", json!({"round": round, "update": update})).unwrap();
        }
        network.call(OWNER, "finish", json!({"round": round})).unwrap();
    }
    let (after, _) = train(&model(&network), &unseen);
    assert!(after < before / 100.0, "the error went from {before} to {after}");
}

#[test]
fn a_round_averages_each_trainers_latest_update_once() {
    let mut network = started();
    for (trainer, update) in [("ann@org1", [9, 9, 9]), ("ann@org1", [2, 0, -8]), ("bob@org2", [4, 0, 2])] {
        network.call(trainer, "contribute", json!({"round": 1, "update": update})).unwrap();
    }
    for _ in 0..2 {
        network.call(OWNER, "finish", json!({"round": 1})).unwrap();
        assert_eq!(model(&network), Model { round: 2, weights: vec![3, 0, -3] });
    }
}

#[test]
fn an_update_needs_a_trainer_the_current_round_and_every_weight() {
    let mut network = started();
    let mut refusal = |client, round: u32, update: &[i32]| {
        network.call(client, "contribute", json!({"round": round, "update": update})).unwrap_err().code
    };
    assert_eq!(refusal("eve", 1, &[1, 2, 3]), "not_trainer");
    assert_eq!(refusal("ann", 2, &[1, 2, 3]), "wrong_round");
    assert_eq!(refusal("ann", 1, &[1, 2]), "wrong_length");
}
