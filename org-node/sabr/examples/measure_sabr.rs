//! Prints the latency and idle cost of three members, then of four.

#[tokio::main(flavor = "current_thread")]
async fn main() {
    for members in [3, 4] {
        println!("{members} members");
        orderless_engine::conformance::measure(orderless_sabr::start, members).await;
    }
}
