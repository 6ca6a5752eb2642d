// The result page in French.

/** @type {Record<keyof typeof import("./en.js").en, import("../../shared/language.js").Message>} */
export const fr = {
  result: "Résultat",
  final: "Résultat définitif",
  loading: "Chargement…",
  labelled: "{label} : {value}",

  unnamed: "Cette adresse ne désigne aucun scrutin",
  "unnamed.advice": "Sa fin a peut-être été coupée. Copiez le lien entier dans la barre d’adresse.",
  unknown: "Ce site ne connaît pas ce scrutin",
  "unknown.advice": "Vérifiez que le lien est complet, ou demandez à la personne qui vous l’a donné.",
  unreachable: "Le résultat ne peut pas être chargé pour le moment",
  "unreachable.advice": "Votre connexion ou le serveur du scrutin ne fonctionne pas. Cette page continue d’essayer.",
  pending: "Il n’y a pas encore de résultat",
  "pending.draft": "Ce scrutin n’est pas encore ouvert.",
  "pending.until": "La clôture du vote est prévue le {time}.",
  "pending.noDeadline": "Aucune date de clôture n’est fixée.",
  "pending.counting": "Le vote est clos et le dépouillement est en cours.",
  "pending.advice": "Cette page n’affiche aucun chiffre avant le résultat définitif. Elle se met à jour toute seule.",
  cancelled: "Ce scrutin a été annulé",
  "cancelled.meaning": "Il n’a pas de résultat et aucun bulletin ne compte.",
  "cancelled.reason": "Motif indiqué : {reason}",
  flawed: "Ce résultat n’a pas pu être vérifié",
  "flawed.signatures": "Le certificat envoyé par ce site échoue au contrôle des signatures des organisations.",
  "flawed.election": "Le certificat envoyé par ce site ne porte pas sur le résultat de ce scrutin.",
  "flawed.terms":
    "Les questions et les règles envoyées par ce site ne sont pas celles que les organisations ont certifiées.",
  "flawed.empty": "Les organisations ont signé un certificat, mais il ne contient aucun décompte.",
  "flawed.advice": "Aucun chiffre n’est donc affiché. Veuillez prévenir les responsables du scrutin.",

  certified: "Résultat certifié",
  "certified.by": "Signé par {names}. Ce navigateur a vérifié les signatures, avec des clés fournies par ce site.",
  overview: "En bref",
  print: "Imprimer le rapport",
  save: "Enregistrer le certificat",

  "method.plurality": "Majorité relative",
  "method.approval": "Vote par approbation",
  "method.motion": "Résolution",
  "method.irv": "Vote alternatif",
  "method.stv": "Vote unique transférable, règles écossaises",
  "method.meek": "Vote unique transférable, règles de Meek",
  "method.ranked-pairs": "Rangement des paires",
  "explain.plurality": "Le plus grand nombre de voix l’emporte.",
  "explain.approval": "Un bulletin compte pour chaque choix coché, et le plus grand nombre de voix l’emporte.",
  "explain.irv":
    "Les derniers sont éliminés et leurs voix passent à la préférence suivante de chaque bulletin, jusqu’à ce que quelqu’un ait la majorité des voix qui comptent encore.",
  "explain.stv":
    "Atteindre le quota donne un siège. Les voix au-delà du quota (l’excédent) et celles des éliminés passent à la préférence suivante de chaque bulletin.",
  "explain.meek":
    "Atteindre le quota donne un siège. Les voix au-delà du quota (l’excédent) et celles des éliminés passent à la préférence suivante de chaque bulletin. Le quota baisse à mesure que des bulletins s’épuisent.",
  "explain.ranked-pairs":
    "Les choix sont comparés deux à deux. En partant du plus grand écart, le résultat de chaque paire est retenu, sauf s’il contredit les précédents.",
  seats: { one: "{count} siège", other: "{count} sièges" },
  seatsEmpty: { one: "{count} siège reste vacant.", other: "{count} sièges restent vacants." },
  noWinner: "Aucun gagnant : aucun bulletin n’exprime de choix",
  elected: "Élus",
  "elected.one": "élu(e)",
  "excluded.one": "éliminé(e)",
  "elected.in": "élu(e), tour {round}",
  "excluded.in": "éliminé(e), tour {round}",
  "ballots.valid": "Exprimés",
  "ballots.blank": "Abstentions",
  "ballots.spoiled": "Nuls",
  "ballots.cast": "Total",
  "weighted.question":
    "Ces chiffres sont des voix, non des personnes : chaque bulletin compte selon le poids de son électeur.",

  "verdict.carried": "Adoptée",
  "verdict.rejected": "Rejetée",
  "verdict.no-quorum": "Non adoptée : quorum non atteint",
  needed: "Voix requises",
  threshold: "La résolution devait recueillir {share} {base}, soit {needed} voix pour. Elle en a obtenu {for}.",
  "share.majority": "plus de la moitié",
  "share.moreThan": "plus de {share}",
  "share.atLeast": "au moins {share}",
  "base.voting": "des voix pour et contre",
  "base.present": "des voix, abstentions comprises",
  "base.electorate": "des voix de tous les inscrits",
  "quorum.none": "Aucun quorum n’était requis.",
  "quorum.votes": "Le quorum était de {quorum} et la participation, abstentions comprises, de {cast}.",
  "quorum.share":
    "Le quorum était de {share} des voix de tous les inscrits, soit {quorum}, et la participation, abstentions comprises, de {cast}.",

  ties: { one: "Une égalité", other: "Égalités" },
  tiesBroken: { one: "Il a fallu départager une égalité.", other: "Il a fallu départager {count} égalités." },
  inRound: "Tour {round} : {text}",
  "tie.between": "{names} étaient à égalité.",
  "tie.narrowed": "Les totaux du tour {round} ont réduit l’égalité.",
  "tie.by.earlier-round": "Les totaux du tour {round} ont tranché.",
  "tie.by.listed": "Leur ordre sur le bulletin a tranché.",
  "tie.by.lot": "Un tirage au sort a tranché.",
  "tie.over.election": "Élection de : {names}.",
  "tie.over.exclusion": "Élimination de : {names}.",
  "tie.over.surplus": "Excédent transféré en premier : {names}.",
  "tie.over.ranking": "Leur ordre : {names}.",
  "tie.threshold": "Les voix pour et contre étaient à égalité : le seuil a tranché.",
  "tie.meek": "Selon les règles de Meek, il y a égalité si l’excédent restant peut combler l’écart.",
  "tie.seed":
    "Au tirage, chaque choix reçoit le SHA-256 de la graine, d’un saut de ligne et de son nom. Le plus bas est favorisé. La graine :",

  rounds: "Les tours",
  round: "Tour {round}",
  quota: "Quota",
  majority: "Majorité",
  gained: "Reçues à ce tour",
  given: "Transférées à ce tour",
  story: "Ce qui s’est passé à chaque tour",
  "story.first": "Les premières préférences sont comptées.",
  "story.transfer": "Les voix obtenues par {names} sont transférées.",
  "story.surplus": "L’excédent obtenu par {names} est transféré.",
  "story.surpluses": "Tout excédent des élus est transféré.",
  "story.majority": "{names} a la majorité et l’emporte.",
  "story.quota": {
    one: "{names} atteint le quota et obtient un siège.",
    other: "{names} atteignent le quota et obtiennent un siège.",
  },
  "story.remaining": {
    one: "{names} obtient un siège, car il en reste pour tous ceux encore en lice.",
    other: "{names} obtiennent un siège, car il en reste pour tous ceux encore en lice.",
  },
  "story.fewest-votes": "{names} a le moins de voix et quitte la course.",
  "story.tied": "{names} quitte la course après une égalité à la dernière place.",
  "story.cannot-win": "{names} quittent la course, car leurs voix réunies n’atteignent pas celles du suivant.",
  "story.seats-filled": {
    one: "{names} quitte la course, car les sièges sont pourvus.",
    other: "{names} quittent la course, car les sièges sont pourvus.",
  },
  table: "Voix à chaque tour",
  choice: "Choix",
  exhausted: "Plus de préférence",
  lost: "Perdues par arrondi",
  ranking: "Classement complet",
  pairs: "Toutes les paires",
  "pair.winner": "Devant",
  "pair.loser": "Derrière",
  "pair.votes": "Voix",
  "pair.margin": "Écart",
  "pair.setAside": "Écartée : elle contredit les paires précédentes",

  turnout: "Participation",
  "turnout.share": "des inscrits ont voté.",
  voters: "Électeurs",
  voted: "Ont voté",
  didNotVote: "N’ont pas voté",
  onRoll: "Inscrits",
  ballots: "Bulletins",
  counted: "Comptés",
  "counted.meaning": "Le dernier bulletin de chaque électeur",
  replaced: "Remplacés",
  "replaced.meaning": "L’électeur a voté à nouveau",
  struck: "Annulés",
  "struck.meaning": "L’électeur a été radié ou a reçu un nouveau lien",
  spoiled: "Nuls",
  "spoiled.meaning": "Le bulletin était illisible",
  allBallots: "Déposés au total",
  weighted:
    "Les bulletins sont pondérés : les inscrits détiennent {weight} voix au total. Les chiffres ci-dessus comptent une fois chaque personne et chaque bulletin.",

  conduct: "Déroulement du scrutin",
  creator: "Créé par",
  began: "Ouverture du vote",
  ended: "Clôture du vote",
  "ended.onTime": "Il a duré jusqu’à la date limite.",
  "ended.early": "Un responsable l’a clos plus tôt. La date limite était le {time}.",
  "ended.noDeadline": "Il n’avait pas de date limite et un responsable l’a clos.",
  "ended.moved": "La date limite a été repoussée. Elle était d’abord fixée au {time}.",
  "ended.setLater": "La date limite a été fixée après l’ouverture.",
  rollChanges: "Liste électorale après l’ouverture",
  "roll.unchanged": "Elle n’a pas été modifiée.",
  "roll.added_late": { one: "{count} électeur a été ajouté.", other: "{count} électeurs ont été ajoutés." },
  "roll.struck": { one: "{count} électeur a été radié.", other: "{count} électeurs ont été radiés." },
  "roll.reissued": {
    one: "{count} lien a été remplacé par un nouveau.",
    other: "{count} liens ont été remplacés par de nouveaux.",
  },
  "roll.reweighed": {
    one: "Le poids de {count} électeur a été modifié.",
    other: "Le poids de {count} électeurs a été modifié.",
  },

  tracker: "Vérifier votre bulletin",
  "tracker.label": "Le numéro de suivi reçu lors de votre vote",
  "tracker.check": "Vérifier",

  checks: "Ce qui a été vérifié",
  "checked.signatures":
    "Le certificat qui contient ces chiffres est signé par {names} : {signers} des {members} organisations qui conservent les bulletins. Cela suffit selon les règles du réseau, et ne signifie pas qu’une autre soit en désaccord.",
  "checked.election": "Il s’agit du résultat définitif de ce scrutin.",
  "checked.terms": "Les questions et les règles affichées ici sont celles fixées à l’ouverture du scrutin.",
  "checks.limits":
    "La liste des organisations et de leurs clés (le fichier du réseau) vient de ce site, tout comme cette page : ces contrôles reposent donc sur lui. Pour vous en passer, recomptez avec le fichier du réseau d’une organisation de confiance.",
  recount: "Recompter en tant que scrutateur",
  "recount.how":
    "Un responsable exporte le scrutin avec la première commande. Avec la seconde, quiconque a ce dossier vérifie les signatures et recompte les bulletins, sans connexion à aucun serveur.",
  address: "Cette page",
  "fingerprint.network": "Empreinte du réseau",
  "fingerprint.terms": "Empreinte des questions et règles",
  "fingerprint.roll": "Empreinte de la liste électorale",
  "fingerprint.ballots": "Empreinte des bulletins",
  "checks.uncounted": "Ce navigateur n’a pas recompté les bulletins.",
  "recount.belenios":
    "Pour un second avis, l’outil de Belenios (version 3.3), écrit par d’autres auteurs, lit le même export :",
  "tie.coin": "Les dépositaires ont tiré cette graine ensemble en déchiffrant. Personne n’a pu la choisir.",

  withheld: "Le résultat n’est pas révélé",
  "withheld.why":
    "Trop peu ont voté pour qu’un décompte préserve le secret. Les règles exigent des bulletins valides d’au moins {least} des liens inscrits à l’ouverture.",
  "withheld.meaning": "Les bulletins n’ont donc pas été dépouillés, et rien n’a été décidé.",
  unopened: "Non déchiffrés",
  "unopened.meaning": "Le dernier bulletin de chaque votant",

  secret: "Le vote était secret",
  "secret.any":
    "Chaque bulletin était chiffré avec une clé détenue en commun par ses dépositaires : {names}. Il en fallait {threshold} pour déchiffrer.",
  "secret.all":
    "Chaque bulletin était chiffré avec une clé détenue en commun par ses dépositaires : {names}. Il les fallait tous pour déchiffrer.",
  "secret.added": "Le dépouillement a additionné les bulletins chiffrés et n’a déchiffré que les sommes.",
  "secret.shuffled":
    "Les classements ont été mélangés avant d’être déchiffrés, ce qui rompt leur lien avec le votant. Pour toute autre question, seules les sommes ont été déchiffrées.",

  verify: "Vérification du décompte",
  "verify.start": "Vérifier le décompte dans ce navigateur",
  "verify.idle":
    "Ce navigateur n’a pas vérifié le décompte. Il peut pour cela télécharger les bulletins chiffrés et les preuves des dépositaires, ce qui peut prendre quelques minutes.",
  "verify.fetching": "Téléchargement des bulletins et des preuves…",
  "verify.unfinished":
    "Le décompte n’a pas été vérifié : les données ne sont pas arrivées, ou ce navigateur n’a pas pu faire la vérification. Réessayez, ou utilisez les commandes ci-dessous.",
  "verify.too_large":
    "Le décompte n’a pas été vérifié : selon ce site, le scrutin est trop grand pour un navigateur. Les commandes ci-dessous le vérifient quelle que soit sa taille.",
  "verify.private_ledger":
    "Le décompte n’a pas été vérifié : ce site ne montre pas ses bulletins chiffrés au public. Demandez l’export à un responsable et utilisez les commandes ci-dessous.",
  "verify.running.terms": "Lecture de la clé…",
  "verify.running.roll": "Vérification de la liste électorale…",
  "verify.running.ballots": "Vérification de la liste des bulletins…",
  "verify.running.proofs": "Vérification de la signature et des preuves de chaque bulletin…",
  "verify.running.turnout": "Vérification de la participation…",
  "verify.running.shuffles": "Vérification du travail des dépositaires…",
  "verify.running.decryptions": "Vérification du déchiffrement…",
  "verify.running.totals": "Comparaison des chiffres…",
  "verify.running.lot": "Vérification de la graine du tirage au sort…",

  "verify.failed": "La vérification de ce décompte a échoué",
  "verify.failed.terms": "Les règles certifiées ne contiennent pas de clé utilisable.",
  "verify.failed.roll": "La liste électorale envoyée par ce site ne correspond pas au résultat certifié.",
  "verify.failed.ballots": "Les bulletins envoyés par ce site ne correspondent pas au résultat certifié.",
  "verify.failed.proofs":
    "Les bulletins dont la signature et les preuves sont valides ne sont pas ceux qui ont été comptés.",
  "verify.failed.turnout": "La règle de participation minimale n’a pas été respectée.",
  "verify.failed.shuffles": "Les mélanges ne sont pas prouvés, ou ne viennent pas d’assez de dépositaires différents.",
  "verify.failed.decryptions": "Le déchiffrement des dépositaires n’est pas prouvé.",
  "verify.failed.totals": "Les bulletins déchiffrés donnent d’autres chiffres que ceux qui sont certifiés.",
  "verify.failed.lot": "La graine du tirage au sort n’est pas celle que les dépositaires ont tirée.",
  "verify.failed.advice":
    "Soit ce site a envoyé de fausses données, soit le résultat est faux. Ne vous fiez pas aux chiffres ci-dessous. Prévenez les responsables du scrutin et faites recompter par un scrutateur.",

  verified: "Ce navigateur a vérifié ce qui suit, sans trouver d’erreur.",
  "verified.hashes": "La liste électorale et les bulletins ont les empreintes certifiées.",
  "verified.ballots": {
    one: "{count} bulletin est signé avec un lien inscrit, et ses preuves sont valides. Aucun autre ne compte.",
    other:
      "{count} bulletins sont signés chacun avec un lien inscrit différent, et leurs preuves sont valides. Aucun autre ne compte.",
  },
  "verified.turnout": "La participation minimale a été atteinte.",
  "verified.withheld": "La participation minimale n’a pas été atteinte : les règles ne permettent aucun décompte.",
  "verified.shuffles": "Il est prouvé qu’aucun des {shuffles} mélanges n’a modifié de classement.",
  "verified.decryptions": "Les parts de déchiffrement de {names} sont prouvées correctes.",
  "verified.totals":
    "Pour chaque question, les nombres de bulletins valides, d’abstentions et de bulletins nuls sont ceux qui sont certifiés. Les voix de chaque choix aussi, là où il n’y a pas de classement.",
  "verified.rankings":
    "Là où il y a un classement, les premières préférences sont celles qui sont certifiées, tout comme les voix des éventuels duels.",
  "verified.lot": "La graine du tirage au sort est celle que les dépositaires ont tirée.",
  unverified: "Il n’a pas vérifié :",
  "unverified.rules":
    "Que les élus, les décisions, les égalités et les éventuels tours suivants découlent de ces chiffres. Le recomptage d’un scrutateur le vérifie.",
  "unverified.shufflers":
    "Qui a mélangé. Ce site nomme {names}, soit assez de dépositaires différents. Le secret en dépend, mais pas les chiffres.",
  "unverified.ballots":
    "Qu’aucun bulletin n’a été omis, ni combien ont été remplacés. Chaque votant peut vérifier son numéro de suivi.",
  "unverified.roll":
    "Que chaque lien inscrit appartient à une personne ayant le droit de voter. C’est la parole des responsables.",
};
