//! Prints what the trustees' work costs on one core.
//!
//! `cargo run --release -p orderless-secrecy --example trustee_costs -- [BALLOTS] [TRUSTEES]`

use std::error::Error;
use std::time::Instant;

use orderless_secrecy::group::{EdwardsPoint, random_scalar};
use orderless_secrecy::{
    Ciphertext, Decryption, Keying, MOST_TOTAL, Mixer, Point, Secrets, Step, logarithms,
};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let ballots: usize = arguments.next().map_or(Ok(10_000), |text| text.parse())?;
    let size: u16 = arguments.next().map_or(Ok(4), |text| text.parse())?;
    let mut rng = rand::rng();

    let members: Vec<_> = (1..=size).map(|index| (format!("org{index}"), Secrets::new(&mut rng))).collect();
    let threshold = size - size.saturating_sub(1) / 3;
    let label = format!("make a key for {threshold} of {size}: every message made once and checked once");
    let keying = timed(&label, || make_key(&members, threshold))?;
    let record = keying.to_bytes();
    timed(&format!("check its record of {} bytes", record.len()), || Keying::from_bytes(&record))?;
    let trustees = keying.trustees()?;

    let mut random = || Point::new(EdwardsPoint::mul_base(&random_scalar(&mut rng)));
    let lists = [(0..ballots).map(|_| Ciphertext { alpha: random(), beta: random() }).collect()];
    let label = format!("derive generators for {ballots} ballots");
    let mixer = timed(&label, || Mixer::new("costs", trustees.public_key(), ballots))?;
    let shuffle = timed("shuffle them", || mixer.shuffle(&lists, &mut rng))?.to_bytes();
    timed(&format!("check a shuffle of {} bytes", shuffle.len()), || mixer.check(&lists, &shuffle))?;

    let decryption = Decryption::new("costs", &trustees, &lists);
    let decrypt = |(name, secrets): &(String, Secrets)| decryption.decrypt(&secrets.share(&keying, name)?);
    let first = timed("make a partial decryption", || decrypt(&members[0]))?.to_bytes();
    timed(&format!("check a partial decryption of {} bytes", first.len()), || decryption.check(&first))?;
    let partials = members[..threshold.into()].iter().map(decrypt).collect::<Result<Vec<_>, _>>()?;
    timed(&format!("combine {threshold}"), || decryption.combine(&partials))?;

    for most in [100_000, 10_000_000_000, MOST_TOTAL] {
        let totals = [Point::new(EdwardsPoint::mul_base(&most.into())); 6];
        timed(&format!("find six totals of {most}"), || logarithms(&totals, most))?;
    }
    Ok(())
}

fn make_key(members: &[(String, Secrets)], threshold: u16) -> orderless_secrecy::Result<Keying> {
    let mut keying = Keying::new("costs", 1)?;
    while keying.step() != Step::Done {
        for (name, secrets) in members {
            if let Some(message) = secrets.message(&keying, name)? {
                keying.receive(name, &message)?;
            }
        }
        if keying.step() == Step::Join {
            keying.close_joining(threshold)?;
        }
    }
    Ok(keying)
}

fn timed<T>(label: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let outcome = work();
    println!("{:>9.1} ms  {label}", start.elapsed().as_secs_f64() * 1e3);
    outcome
}
