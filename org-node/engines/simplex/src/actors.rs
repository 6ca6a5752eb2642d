//! Configures commonware's actors, joins them to each other and to the host, and runs them until told to stop.
//!
//! `simplex` votes on digests, `buffered` spreads proposed blocks, `backfill` fetches missed ones, and `marshal` stores
//! finalised blocks and releases them in order.

use std::num::{NonZeroU64, NonZeroUsize};

use bytes::Bytes;
use commonware_broadcast::buffered;
use commonware_codec::DecodeExt;
use commonware_consensus::{
    marshal::{
        self,
        resolver::p2p as backfill,
        standard::{Inline, Standard},
    },
    simplex::{self, elector::RoundRobin, scheme::ed25519::Scheme},
    types::{Epoch, FixedEpocher, ViewDelta},
};
use commonware_cryptography::{
    Digestible, Sha256, Signer,
    certificate::{ConstantProvider, Verifier},
    ed25519::PrivateKey,
};
use commonware_p2p::utils::StaticProvider;
use commonware_parallel::Sequential;
use commonware_runtime::{
    Clock, Metrics, Runner, Spawner, Storage, Supervisor, buffer::paged::CacheRef, tokio as runtime,
};
use commonware_storage::{archive::prunable, translator::EightCap};
use commonware_utils::NZDuration;
use orderless_engine::{
    EngineError, Setup,
    host::{DELIVERY_WINDOW, Wiring},
};
use rand::CryptoRng;
use tokio::sync::mpsc;

use crate::{
    anchors::Anchors,
    block::Block,
    channels::*,
    delivery::{Collector, Courier},
    limits::*,
    network::{Members, Network},
    proposer::Proposer,
    witness::{JOURNAL, Witness},
};

const ACKNOWLEDGEMENT_WINDOW: NonZeroUsize = NonZeroUsize::new(DELIVERY_WINDOW).unwrap();

/// Keeps a vote from counting in another network or era, or as any other signature of the same key.
fn namespace(setup: &Setup) -> Vec<u8> {
    [b"orderless simplex 1", &setup.network[..], &setup.era.to_be_bytes()].concat()
}

pub fn signer(setup: &Setup, members: &Members) -> Result<Scheme, EngineError> {
    let me = setup.me;
    let mine = members.0.get(me).ok_or_else(|| EngineError::Setup(format!("there is no member {me}")))?;
    PrivateKey::decode(Bytes::copy_from_slice(&setup.secret))
        .ok()
        .filter(|secret| secret.public_key() == *mine)
        .and_then(|secret| Scheme::signer(&namespace(setup), members.sorted(), secret))
        .ok_or_else(|| EngineError::Setup(format!("the secret is not that of member {me}'s key")))
}

/// Blocks the thread, which must not be one of tokio's: commonware's runner makes a runtime of its own.
pub fn run(
    limits: Limits,
    members: Members,
    scheme: Scheme,
    wiring: Wiring<CHANNELS>,
) -> Result<(), EngineError> {
    let config = runtime::Config::new().with_worker_threads(1).with_storage_directory(&wiring.setup.folder);
    runtime::Runner::new(config).start(|context| async move {
        let witness = Witness::open(context.child("witness"), &wiring.setup.folder, &scheme).await;
        let witness = witness.map_err(|cause| wiring.setup.storage_error(cause))?;
        let setup = wiring.setup.clone();
        // On the actors' one thread, so that all are aborted before any runs again. Otherwise one may find that
        // another has gone, and log that as an error.
        let engine = context.child("engine");
        let serving =
            engine.spawn(move |context| serve(context, limits, members, scheme, Some(witness), wiring));
        serving.await.unwrap_or_else(|cause| Err(setup.storage_error(cause)))
    })
}

fn archive<C>(
    name: &str,
    limits: Limits,
    cache: &CacheRef,
    codec_config: C,
) -> prunable::Config<EightCap, C> {
    prunable::Config {
        translator: EightCap,
        metadata_partition: format!("{name}-metadata"),
        key_partition: format!("{name}-keys"),
        value_partition: format!("{name}-values"),
        key_page_cache: cache.clone(),
        compression: None,
        codec_config,
        items_per_section: limits.section_blocks,
        key_write_buffer: BUFFER_BYTES,
        value_write_buffer: BUFFER_BYTES,
        replay_buffer: BUFFER_BYTES,
    }
}

/// Time and chance come from `context` alone, and every `select!` is biased, so that a simulation can be replayed.
/// A simulation has no files, and so no `witness`.
pub async fn serve(
    context: impl Clock + CryptoRng + Metrics + Spawner + Storage,
    limits: Limits,
    members: Members,
    scheme: Scheme,
    witness: Option<Witness>,
    wiring: Wiring<CHANNELS>,
) -> Result<(), EngineError> {
    let Wiring { setup, link, inboxes, delivery, ready, stopped } = wiring;
    let [votes, certificates, certificate_requests, block_requests, blocks, anchor_requests, anchors] =
        inboxes;
    let (count, me) = (members.0.len(), members.0[setup.me].clone());
    let peers = StaticProvider::new(0, members.sorted());
    let network = Network::new(members, setup.me, witness, context.child("network"));
    let cache = CacheRef::new(PAGE_BYTES, CACHED_PAGES);
    let genesis = Block::genesis(&namespace(&setup));
    // An era is one endless epoch to commonware.
    let epocher = FixedEpocher::new(NonZeroU64::MAX);

    let config = archive("finalizations", limits, &cache, scheme.certificate_codec_config());
    let finalizations = prunable::Archive::init(context.child("finalizations"), config).await;
    let finalized_blocks =
        prunable::Archive::init(context.child("blocks"), archive("blocks", limits, &cache, count)).await;
    let (marshal, mailbox, _) = marshal::core::Actor::<_, Standard<Block>, _, _, _, _, _>::init(
        context.child("marshal"),
        finalizations.map_err(|error| setup.storage_error(error))?,
        finalized_blocks.map_err(|error| setup.storage_error(error))?,
        marshal::Config {
            provider: ConstantProvider::<_, Epoch>::new(scheme.clone()),
            epocher: epocher.clone(),
            start: marshal::Start::Genesis(genesis.clone()),
            partition_prefix: "marshal".into(),
            mailbox_size: MAILBOX_SIZE,
            view_retention: ViewDelta::new(RETAINED_VIEWS),
            prunable_items_per_section: limits.section_views,
            page_cache: cache.clone(),
            replay_buffer: BUFFER_BYTES,
            key_write_buffer: BUFFER_BYTES,
            value_write_buffer: BUFFER_BYTES,
            block_codec_config: count,
            max_repair: REPAIR_WINDOW,
            max_pending_acks: ACKNOWLEDGEMENT_WINDOW,
            strategy: Sequential,
        },
    )
    .await;

    let resolver = backfill::init(
        context.child("backfill"),
        backfill::Config {
            public_key: me.clone(),
            peer_provider: peers.clone(),
            blocker: network.clone(),
            mailbox_size: MAILBOX_SIZE,
            fetch_timeout: NZDuration!(FETCH_TIMEOUT),
            fetch_retry_delay: FETCH_RETRY_DELAY,
            priority_requests: false,
            priority_responses: false,
        },
        network.channel(&link, BLOCK_REQUESTS, block_requests),
    );
    let (broadcast, buffer) = buffered::Engine::new(
        context.child("broadcast"),
        buffered::Config {
            public_key: me,
            mailbox_size: MAILBOX_SIZE,
            deque_size: BUFFERED_BLOCKS,
            priority: false,
            codec_config: count,
            peer_provider: peers,
            strategy: Sequential,
        },
    );
    let proposer = Proposer { pool: link.pool(), heartbeat: HEARTBEAT / limits.haste };
    let application = Inline::new(context.child("application"), proposer, mailbox.clone(), epocher);
    let seeker = Anchors {
        link: link.clone(),
        marshal: mailbox.clone(),
        scheme: scheme.clone(),
        members: count,
        me: setup.me,
    };
    let voter = simplex::Engine::new(
        context.child("simplex"),
        simplex::Config {
            scheme,
            elector: RoundRobin::<Sha256>::default(),
            blocker: network.clone(),
            automaton: application.clone(),
            relay: application.clone(),
            reporter: application,
            track_historical_votes: false,
            strategy: Sequential,
            partition: JOURNAL.into(),
            mailbox_size: MAILBOX_SIZE,
            epoch: Epoch::zero(),
            floor: simplex::Floor::Genesis(genesis.digest()),
            replay_buffer: BUFFER_BYTES,
            write_buffer: BUFFER_BYTES,
            page_cache: cache,
            leader_timeout: LEADER_TIMEOUT / limits.haste,
            certification_timeout: CERTIFICATION_TIMEOUT / limits.haste,
            timeout_retry: RETRY_INTERVAL,
            view_retention: ViewDelta::new(RETAINED_VIEWS),
            skip: simplex::SkipPolicy::Enabled {
                timeout: SKIP_TIMEOUT / limits.haste,
                budget: Default::default(),
            },
            fetch_timeout: NZDuration!(FETCH_TIMEOUT),
            fetch_retry_delay: FETCH_RETRY_DELAY,
            forward: simplex::ForwardPolicy::Disabled,
        },
    );

    let (collected, finalized) = mpsc::unbounded_channel();
    let section_blocks = limits.section_blocks.get();
    let courier = Courier { finalized, delivery, link: link.clone(), marshal: mailbox, section_blocks };
    let courier = context.child("courier").spawn(|_| courier.run());
    let seeker = context.child("anchors").spawn(|context| seeker.run(context, anchor_requests, anchors));
    let broadcast = broadcast.start(network.channel(&link, BLOCKS, blocks));
    let marshal = marshal.start(Collector(collected), buffer, resolver);
    let voter = voter.start(
        network.channel(&link, VOTES, votes),
        network.channel(&link, CERTIFICATES, certificates),
        network.channel(&link, CERTIFICATE_REQUESTS, certificate_requests),
    );
    ready.signal();

    // Returning aborts the actors. They recover from that as from a crash.
    let ended = tokio::select! {
        biased;
        _ = stopped => return Ok(()),
        _ = courier => "delivery",
        _ = seeker => "catching up",
        _ = broadcast => "broadcast",
        _ = marshal => "marshal",
        _ = voter => "voting",
    };
    Err(setup.storage_error(format!("{ended} has ended")))
}
