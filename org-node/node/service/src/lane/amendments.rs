//! The log's record of what governance has changed.

use orderless_ledger::{Epoch, Json};

use crate::service::Service;

/// Logs each amendment that the lane has run since it was in epoch `from`.
pub(super) fn log_amendments(service: &Service, from: Epoch) {
    let membership = service.org.membership();
    let network = membership.network();
    for epoch in from..membership.config().epoch {
        let amendment = network.amendments().get(epoch as usize);
        let (Some(amendment), Some(before)) = (amendment, network.config(epoch)) else { continue };
        let approvers = amendment.approvals.iter().filter_map(|approval| before.member(approval.org));
        let approvers: Vec<&str> = approvers.map(|member| member.name.as_str()).collect();
        let change = Json::of(&amendment.change).map(|json| json.0).unwrap_or_default();
        tracing::info!(
            epoch = epoch + 1,
            format = network.config(epoch + 1).map(|after| after.format.0),
            %change,
            approved_by = approvers.join(", "),
            proposal = %amendment.id(network.id()),
            "the network has been amended"
        );
    }
}
