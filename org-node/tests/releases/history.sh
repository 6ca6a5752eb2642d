# shellcheck shell=bash
# What happens in a release's network. Later releases replay all of it, so it takes every branch that it can of the
# built-in contracts and of governance.

: "${scratch:?}" "${host:?}" "${port:?}" "${patience:?}"
answer=

never=2999-01-01T00:00:00Z
long_ago=2001-01-01T00:00:00Z
in_seconds() { date --utc --date="+$1 seconds" +%FT%TZ; }

found_network() {
    orderless init --port "$port" --hosts "$host,$host,$host,$host" >/dev/null
    head -n 1 .orderless/wallet/identities.jsonl | jq '{expires: first(.. | .expires? // empty)}' >expected/certificates.json
    start org1 org2 org3 org4
    local client
    for client in ann@org1 bob@org2 cat@org3 dan@org4 eve@org1 Zoë@org2 shop@org1; do
        orderless identity new $client >/dev/null
    done
    converge
}

hold_elections() {
    call admin voting create election=city 'choices=["a","b","c"]' --receipt proofs/create.json
    {
        echo client,choice
        printf 'voter%s,a\n' {1..7}
        printf 'voter%s,b\n' {6..11}
    } >ballots.csv
    import_whole voting vote ballots.csv election=city
    call ann voting vote election=city choice=a
    call ann voting vote election=city choice=b --certain --receipt proofs/ballot.json
    call Zoë voting vote election=city choice=a

    # Two imports that start from one clock make two ballots at one clock, which spoil each other.
    local clock=$((($(date +%s) + 60) * 1000000)) choice
    for choice in a b; do
        echo $clock >.orderless/imports/clock
        printf 'client,choice\ncat,%s\n' $choice >"$scratch/$choice.csv"
        import_whole voting vote "$scratch/$choice.csv" election=city
    done
    rm .orderless/imports/clock

    # A ballot that is endorsed before the close and sent after it is late.
    printf 'client,choice\ndan,c\n' >"$scratch/late.csv"
    import_until 1 voting vote "$scratch/late.csv" election=city
    converge
    call admin voting close election=city --receipt proofs/city.json
    answers '.errors[0].code == "late"' import voting vote "$scratch/late.csv" election=city --as-column client ||
        fail "the ballot is not late"
    call admin voting close election=city
    run receipt result voting city --counted proofs/ballot.json --out proofs/counted-ballot.json

    local key keys
    key=$(orderless identity new ann | jq -r .key)
    keys="{\"ann@org1\":\"$key\",\"cat@org3\":\"$key\"}"
    local roll='roll=["ann@org1","bob@org2","cat@org3"]'
    call bob voting create election=board 'choices=["yes","no"]' "$roll" "keys=$keys" closes_at=$never
    call bob voting create election=budget 'choices=["yes","no"]' "$roll" "keys=$keys"
    call bob voting create election=tie 'choices=["ja","nej","måske"]' "$roll"
    call ann voting create election=lunch 'choices=["pizza","soup"]'
    call ann voting create election=park 'choices=["north","south"]' closes_at=$never
    call ann voting create election=empty 'choices=["only"]'
    converge
    local election
    for election in board budget; do
        call ann voting vote election=$election choice=yes
        call bob voting vote election=$election choice=yes
        call bob voting vote election=$election choice=no
        refused wrong_key cat voting vote election=$election choice=no
        refused not_on_roll dan voting vote election=$election choice=no
    done
    call ann voting vote election=tie choice=ja
    call bob voting vote election=tie choice=måske
    call ann voting vote election=lunch choice=pizza
    call eve voting vote election=lunch choice=soup
    call dan voting vote election=park choice=north
    call bob voting close election=board
    call bob voting close election=tie
    call ann voting close election=empty

    refused election_exists bob voting create election=city 'choices=["x"]'
    refused bad_choices bob voting create election=none 'choices=[]'
    refused bad_choices bob voting create election=many "choices=$(jq -cn '[range(1001) | tostring]')"
    refused repeated_choice bob voting create election=twice 'choices=["x","x"]'
    refused bad_name bob voting create election= 'choices=["x"]'
    refused bad_name bob voting create election=blank 'choices=[""]'
    refused bad_name bob voting create "election=$(printf 'x%.0s' {1..300})" 'choices=["x"]'
    refused empty_roll bob voting create election=nobody 'choices=["x"]' 'roll=[]'
    refused key_without_voter bob voting create election=pinned 'choices=["x"]' "keys=$keys"
    refused deadline_passed bob voting create election=past 'choices=["x"]' closes_at=$long_ago
    refused unknown_election bob voting close election=missing
    refused not_creator bob voting close election=lunch
}

hold_auctions() {
    call admin auction create auction=lot
    call ann auction create auction=vase reserve=10
    call ann auction create auction=clock reserve=1000 closes_at=$never
    call ann auction create auction=lamp reserve=5 closes_at=$never
    call ann auction create auction=unwanted
    converge
    local auction
    for auction in vase clock lamp; do
        call dan auction bid auction=$auction increase=12.50 --receipt proofs/bid-$auction.json
        call bob auction bid auction=$auction increase=10
        call bob auction bid auction=$auction increase=2.50
        call eve auction bid auction=$auction increase=0.01
    done
    call ann auction close auction=vase --receipt proofs/vase.json
    run receipt result auction vase --counted proofs/bid-vase.json --out proofs/counted-bid.json
    call ann auction close auction=vase
    call ann auction close auction=clock
    call ann auction close auction=unwanted

    refused auction_exists bob auction create auction=vase
    refused bad_name bob auction create auction=
    refused deadline_passed bob auction create auction=past closes_at=$long_ago
    refused unknown_auction bob auction close auction=missing
    refused not_creator bob auction close auction=lamp
}

pass_deadlines() {
    local deadline
    deadline=$(in_seconds 15)
    call ann voting create election=snap 'choices=["a","b"]' closes_at="$deadline"
    call ann auction create auction=flash reserve=3 closes_at="$deadline"
    call bob voting vote election=snap choice=b
    call bob auction bid auction=flash increase=3
    wait_until answers .final query voting tally election=snap
    wait_until answers .final query auction highest auction=flash
    run receipt result voting snap --out proofs/snap.json
}

move_money() {
    call admin bank deposit account=ann@org1 amount=100 --receipt proofs/deposit.json
    call admin bank deposit account=ann@org1 amount=0.50
    call admin bank deposit account=bob@org2 amount=20
    call ann bank withdraw amount=30 --receipt proofs/withdrawal.json
    call ann bank transfer to=bob@org2 amount=10.25
    call ann bank transfer to=ghost@nowhere amount=5
    call ann bank transfer to=stranger@org3 amount=1
    # A refused call can carry deposits too.
    refused insufficient_funds bob bank withdraw amount=30.26
    call bob bank withdraw amount=30.25
    refused insufficient_funds bob bank transfer to=ann@org1 amount=0.01
    refused insufficient_funds cat bank withdraw amount=1
    refused zero_amount ann bank withdraw amount=0
    refused zero_amount ann bank transfer to=bob@org2 amount=0
    refused same_account ann bank transfer to=ann@org1 amount=1
    call admin bank deposit account=ghost@nowhere amount=2
    # No ordered call carries this one.
    call admin bank deposit account=dan@org4 amount=40
}

run_club() {
    run contract deploy "$scratch/club-without-13.wasm" --ledger club
    converge
    call ann club visit hours=3 mood=2 dinner=fish --receipt proofs/visit.json
    call bob club visit hours=5 mood=-7 dinner=stew
    call bob club visit hours=1 mood=1 dinner=fish
    call cat club visit hours=2 mood=0 dinner=stew
    call cat club leave
    call ann club suggest motto=first
    call ann club suggest motto=onwards
    call bob club suggest motto=upwards
    call ann club restock item=tea change=5
    call bob club restock item=tea change=-2
    call bob club restock item=gin change=9
    run query club versions item=gin
    call ann club discard item=gin seen="$answer"
    call ann club preside
    call ann club rent locker=4
    call ann club rent locker=5
    call ann club vacate locker=5
    refused taken bob club rent locker=4
    refused contract_failed bob club rent locker=13
    call ann club pledge cause=roof amount=10
    call ann club pledge cause=door amount=1

    run contract deploy "$scratch/club-without-4.wasm" --ledger club
    converge
    call bob club rent locker=13
    refused contract_failed bob club rent locker=4
    call bob club pledge cause=roof amount=2.50
    call ann club close cause=roof --receipt proofs/roof.json
}

change_keys_and_policies() {
    amend set-policy voting --quorum 3
    call cat voting vote election=lunch choice=soup --receipt proofs/three-signers.json
    amend rotate-key org1
    amend create-ledger later --contract auction --owner bob@org2

    local key
    key=$(orderless admin keygen "$scratch/admin.key" | jq -r .key)
    amend update-org org4 --admin-key "$key"
    mv "$scratch/admin.key" .orderless/org4/admin.key

    run admin revoke eve
    run admin revoke cat
    orderless admin renew cat >/dev/null
    converge
    call cat voting vote election=lunch choice=pizza
}

change_members() {
    orderless consortium describe org5 --address "$host:$((port + 5))" >/dev/null
    run admin apply add-org .orderless/org5/org.json
    start org5
    converge
    orderless identity new guest@org5 >/dev/null
    call guest voting vote election=lunch choice=soup --certain --receipt proofs/five-members.json
    call guest auction create auction=souvenir
    call guest auction bid auction=souvenir increase=4
    call guest auction close auction=souvenir
    converge
    amend remove-org org5
    crash org5
    rm -r .orderless/org5

    # An election closes without org3, which then comes back as a new incarnation.
    call ann voting create election=storm 'choices=["stay","go"]'
    call cat voting vote election=storm choice=go --certain
    converge
    crash org3
    call ann voting close election=storm --receipt proofs/storm.json
    run restore --org org3 --from-peers
    rm -r "$(jq -r .former_data <<<"$answer")"
    start org3
    converge
}

cut_imports_off() {
    # Every row is committed, and the journal does not know: it is put back as it was before they were sent.
    printf 'client,increase\nann,1\nann,1\nbob,3\n' >sent.csv
    import_until 1 auction bid sent.csv auction=lot
    cp -a .orderless/imports "$scratch/imports"
    import_whole auction bid sent.csv auction=lot
    cp -a "$scratch/imports/." .orderless/imports

    # Every row is endorsed and signed, and none is sent.
    printf 'client,increase\nann,10\nann,10\ndan,30\n' >signed.csv
    import_until 1 auction bid signed.csv auction=lot

    # An ordered function takes a round for each row: two have run, the third is signed, and two are to come.
    call admin bank deposit account=Zoë@org2 amount=100
    {
        echo client,amount
        printf 'Zoë,%s\n' 1 2 4 8 16
    } >half.csv
    import_until 3 bank withdraw half.csv
}

# repeatable TOKEN KEY PATH BODY: a call with an idempotency key, for the test to repeat.
repeatable() {
    http "$1" "$3" --header "Idempotency-Key: $2" --json "$4" |
        jq --compact-output --arg key "$2" --arg path "/v1$3" --arg body "$4" \
            '{key: $key, path: $path, body: $body, answer: {tx, result}}' >>expected/repeats.jsonl
}

use_gateway() {
    start_gateway
    local application revoked user token
    application=$(orderless identity token shop --application --expires 3650d)
    revoked=$(orderless identity token ann --expires 3650d)
    user=$(http "$(jq -r .token <<<"$application")" /identities --json '{"name":"pat","expires_in":315360000}')
    orderless token revoke "$(jq -r .token <<<"$revoked")" >/dev/null
    jq . <<<"{\"application\": $application, \"revoked\": $revoked, \"user\": $user}" >expected/tokens.json

    token=$(jq -r .token <<<"$user")
    call admin bank deposit account=pat@org1 amount=50
    converge
    repeatable "$token" bid-1 /ledgers/auction/calls/bid '{"auction":"lot","increase":"7"}'
    repeatable "$token" withdrawal-1 /ledgers/bank/calls/withdraw '{"amount":"20"}'
    converge

    events_until "$token" auction "$(head -n 1 expected/repeats.jsonl | jq -r .answer.tx)" >expected/events.txt
}

record_answers() {
    local name
    record queries query voting elections
    for name in $(orderless query voting elections | jq -r '.items[].election'); do
        record queries query voting tally election="$name"
    done
    for name in ann@org1 cat@org3 dan@org4 voter6@org1; do
        record queries query voting ballot election=city voter=$name
    done
    record queries query auction auctions
    for name in $(orderless query auction auctions | jq -r '.items[].auction'); do
        record queries query auction highest auction="$name"
        record queries query auction bids auction="$name"
    done
    for name in ann@org1 bob@org2 dan@org4 Zoë@org2 pat@org1 ghost@nowhere stranger@org3; do
        record queries query bank balance account=$name
    done
    record queries query bank unagreed_deposits --as dan
    record queries query club summary
    record queries query club pledged cause=roof
    record queries query club pledged cause=door

    for name in proofs/*.json; do
        record files receipt verify "$name"
    done
    record files identity list
}

# The crash finds org4 behind the others, a deadline to come in the ledger `later`, and the lane in the middle of a call
# for which it has no quorum. That call was never acknowledged, so it may or may not run later.
crash_in_mid_flight() {
    converge
    crash org4
    call bob voting vote election=park choice=south --receipt proofs/last.json
    call ann bank transfer to=bob@org2 amount=4
    call bob later create auction=overnight closes_at="$(in_seconds "$patience")"
    call ann later bid auction=overnight increase=6 --certain
    wait_until answers '[.orgs[:3][].ledgers | map(.digest)] | unique | length == 1' status
    record_answers
    local summary='map(select(.name != "later") | {name, accepted, version, digest})'
    orderless status | jq ".orgs[0].ledgers | $summary" >expected/ledgers.json

    run admin propose set-policy auction --quorum 3
    orderless admin approve proposal.json --org org1 >/dev/null
    orderless admin approve proposal.json --org org4 >/dev/null
    record proposal admin inspect proposal.json

    crash org3
    answer=$(orderless call later create --as bob auction=stalled --timeout 3 2>/dev/null) || true
    answers '.status == "pending"' lookup later "$(jq -r .tx <<<"$answer")" || fail "no call waits: $answer"
    crash gateway org1 org2
}

live_through_history() {
    found_network
    hold_elections
    hold_auctions
    pass_deadlines
    move_money
    converge
    orderless backup --org org2 backup >/dev/null
    # After a restart a store has tables besides its log.
    crash org1 org2
    start org1 org2
    converge
    run_club
    change_keys_and_policies
    change_members
    cut_imports_off
    use_gateway
    crash_in_mid_flight
}
