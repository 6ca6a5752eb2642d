//! Prints the latency and idle cost of four members.

#[tokio::main(flavor = "current_thread")]
async fn main() {
    orderless_engine::conformance::measure(orderless_simplex::start, 4).await;
}
