// The voter's page in French. A no-break space goes before its double marks.

/** @type {typeof import("./en.js").en} */
export const fr = {
  pageTitle: "Vote",
  loading: "Chargement…",
  contact: "Pour toute aide, contactez : {contact}",

  // Trouble
  notLoaded: "Cette page n’a pas pu être chargée",
  unreachable: "Le service de vote n’a pas répondu. Vérifiez votre connexion à Internet et réessayez.",
  unavailable: "Le service de vote est indisponible pour le moment. Réessayez dans quelques minutes.",
  busy: "Le service de vote est très sollicité. Patientez un instant, puis réessayez.",
  tryAgain: "Réessayer",
  askOfficer: "Si vous avez besoin d’aide, contactez les responsables du scrutin.",
  badTerms:
    "Cette page n’a pas pu confirmer qu’elle a reçu le véritable bulletin de ce scrutin, et ne vous laisse donc pas voter avec celui-ci. Réessayez et, si cela persiste, contactez les responsables du scrutin.",

  // Links
  damagedLink: "Ce lien est incomplet",
  unknownLink: "Nous ne reconnaissons pas ce lien",
  unknownElection: "Ce scrutin est introuvable",
  openWholeLink:
    "Il manque peut-être une partie du lien. Ouvrez-le de nouveau depuis l’endroit où vous l’avez reçu, ou copiez-le en entier dans la barre d’adresse de votre navigateur.",
  struck: "Ce lien a été retiré de la liste électorale",
  reissued: "Ce lien a été remplacé par un nouveau",
  linkVoid: "Il ne permet plus de voter, et aucun bulletin déposé avec ce lien ne compte.",
  useNewLink: "Utilisez votre lien le plus récent. Si vous ne l’avez pas, contactez les responsables du scrutin.",

  // Stages
  notOpen: "Le vote n’est pas encore ouvert",
  beingPrepared: "Ce scrutin est encore en préparation.",
  opens: "Il ouvre le {time}.",
  keepLink: "Conservez votre lien ou votre courrier, et revenez une fois le vote ouvert.",
  open: "Le vote est ouvert",
  closes: "Le vote se termine le {time}. Il peut être clos plus tôt si tout le monde a voté.",
  closesOrEarlier: "Le vote se termine le {time}, mais les responsables du scrutin peuvent le clore plus tôt.",
  closesAnyTime: "Aucune date de clôture n’est fixée. Les responsables du scrutin peuvent clore le vote à tout moment.",
  closesUnset: "Aucune date de clôture n’est encore fixée. Le vote peut être clos dès que tout le monde a voté.",
  closed: "Le vote est clos",
  counting: "Le résultat n’est pas encore définitif. Revenez plus tard pour le consulter.",
  resultFinal: "Le résultat est définitif.",
  seeResult: "Voir le résultat",
  cancelled: "Ce scrutin a été annulé",
  noneCount: "Personne ne peut y voter, et aucun bulletin ne compte.",
  reason: "Motif indiqué : {reason}",
  keying: "Les organisations qui tiennent ce scrutin préparent le chiffrement des bulletins.",
  countingSecret:
    "Le résultat n’est pas encore définitif : plusieurs organisations doivent coopérer pour dépouiller un vote secret. Revenez plus tard pour le consulter.",

  // Without a link
  yourBallot: "Votre bulletin",
  codeHint: "Ouvrez le lien personnel reçu par e-mail, ou saisissez le code figurant sur votre courrier.",
  codeLabel: "Votre code",
  openBallot: "Ouvrir mon bulletin",
  codeMalformed:
    "Cela ne ressemble pas à un code. Un code comporte 26 lettres et chiffres. Comparez-le avec votre courrier.",
  codeUnknown: "Nous ne reconnaissons pas ce code pour ce scrutin. Comparez chaque caractère avec votre courrier.",
  lostLink: "Vous avez perdu votre lien ?",
  emailHint: "Indiquez l’adresse que vous avez communiquée à votre organisation.",
  emailLabel: "Votre adresse e-mail",
  sendLink: "M’envoyer mon lien",
  emailMalformed: "Cela ne ressemble pas à une adresse e-mail.",
  linkAsked:
    "Nous avons reçu votre demande. Si cette adresse figure sur la liste électorale, votre lien devrait arriver sous peu. Sinon, vérifiez vos courriers indésirables, puis contactez les responsables du scrutin.",
  askedTooOften:
    "Un lien a déjà été demandé plusieurs fois pour cette adresse. Vérifiez vos courriers indésirables, ou réessayez dans une heure.",
  noMoreLinks:
    "Il n’est plus possible d’envoyer de lien depuis cette page. Si vous avez besoin d’aide, contactez les responsables du scrutin.",
  damagedTracker: "Ce numéro de suivi est incomplet ou mal saisi",
  checkBallot: "Vérifier un bulletin",
  trackerHint: "Collez ou saisissez le numéro de suivi affiché lors de votre vote.",
  check: "Vérifier",
  trackerMalformed: "Cela ne ressemble pas à un numéro de suivi. Il comporte 64 chiffres et lettres de a à f.",
  electionPage: "Aller à la page du scrutin",

  // Signing in
  signInToVote: "Connectez-vous pour voter",
  signInToLook: "Connectez-vous pour utiliser votre lien",
  signInText: "Ce lien ne fonctionne qu’avec votre propre compte {provider}.",
  signInSeen:
    "Le service de connexion sait que vous vous connectez, et à quel moment. Il ne reçoit ni votre lien ni votre bulletin.",
  signIn: "Se connecter",
  signInNotHere: "Ce lien exige une connexion, qui n’est pas disponible ici pour le moment",
  signInFailed: "La connexion n’a pas abouti",
  signInAgain: "Elle a été annulée ou a pris trop de temps. Connectez-vous à nouveau.",
  wrongVoter: "Ce lien n’est pas destiné à ce compte",
  wrongVoterText:
    "La liste électorale n’associe pas ce compte à ce lien. Connectez-vous avec un autre compte. Si le lien et le compte sont bien les vôtres, contactez les responsables du scrutin.",
  unverifiedVoter:
    "Le service de connexion n’a pas confirmé l’adresse e-mail ou le numéro qui vous identifie sur la liste électorale. S’il vous demande de confirmer votre adresse, faites-le, puis reconnectez-vous. Sinon, contactez les responsables du scrutin.",
  providerFailed: "Le service de connexion ne fonctionne pas pour le moment. Réessayez dans quelques minutes.",
  signInNeedsStorage:
    "Votre navigateur ne permet pas à cette page de garder des informations pendant la connexion. Autorisez-le à enregistrer des données pour ce site, ou ouvrez votre lien dans un autre navigateur.",
  signInElsewhere:
    "La connexion ne fonctionne pas à cette adresse. Ouvrez le lien tel que vous l’avez reçu. Si c’est déjà le cas, contactez les responsables du scrutin.",
  signInOtherTab:
    "Elle doit se terminer dans l’onglet où elle a commencé. Ouvrez à nouveau votre lien et connectez-vous depuis cette page.",

  // The ballot
  readers:
    "Les organisations qui tiennent le scrutin, et toute personne ayant accès à leur registre, peuvent voir chaque bulletin sans le nom de son auteur, et l’organisation qui vous a envoyé l’invitation peut savoir lequel est le vôtre.",
  readersPrivate:
    "Les organisations qui tiennent le scrutin, et les personnes qu’elles autorisent à le contrôler, peuvent voir chaque bulletin sans le nom de son auteur, et l’organisation qui vous a envoyé l’invitation peut savoir lequel est le vôtre.",
  weight: "Votre bulletin a un poids de {weight} : il compte {weight} fois.",
  position: "Question {position} sur {count}",
  seats: "{count} places sont à pourvoir.",
  chooseOne: "Faites un seul choix.",
  chooseUpTo: "Faites jusqu’à {count} choix.",
  chooseAny: "Faites autant de choix que vous le souhaitez.",
  rankAny:
    "Sélectionnez par ordre de préférence, en commençant par votre premier choix. Il n’est pas nécessaire de tout classer.",
  rankUpTo: "Sélectionnez jusqu’à {count} choix par ordre de préférence, en commençant par le premier.",
  majority: "plus de la moitié",
  atLeast: "au moins {amount}",
  moreThan: "plus de {amount}",
  ofVoting: "Pour être adoptée, la proposition doit recueillir {share} des voix, hors abstentions.",
  ofPresent: "Pour être adoptée, la proposition doit recueillir {share} des voix, abstentions comprises.",
  ofElectorate: "Pour être adoptée, la proposition doit recueillir {share} des voix de l’ensemble des inscrits.",
  quorum: "La participation requise est de {quorum}, bulletins d’abstention compris.",
  abstain: "M’abstenir",
  abstainText: "Ne faire aucun choix pour cette question.",
  chosenOf: "Choix faits : {count} sur {most}",
  tooMany: "Vous ne pouvez pas faire plus de {count} choix. Pour ajouter celui-ci, retirez-en d’abord un autre.",
  unanswered: "Faites un choix pour « {question} », ou sélectionnez « M’abstenir ».",
  yourRanking: "Votre classement",
  rank: "Numéro {rank} de votre classement.",
  nowRanked: "{name} est maintenant numéro {rank}.",
  unranked: "{name} ne figure plus dans votre classement.",
  moveUp: "Monter {name}",
  moveDown: "Descendre {name}",
  review: "Relire mon bulletin",
  reviewTitle: "Vérifiez vos réponses",
  reviewText: "Ce bulletin n’a pas encore été déposé.",
  abstaining: "Vous vous abstenez",
  spare: { one: "Vous pourriez faire encore {count} choix.", other: "Vous pourriez faire encore {count} choix." },
  cast: "Déposer mon bulletin",
  changeAnswers: "Modifier mes réponses",

  // Casting
  sending: "Envoi de votre bulletin…",
  sendingText: "Gardez cette page ouverte jusqu’à la confirmation.",
  confirmed: "Votre bulletin a été déposé",
  confirmedText: "Merci. Il a bien été reçu et enregistré.",
  notCast: "Votre bulletin n’a pas été déposé",
  newNotCast: "Votre nouveau bulletin n’a pas été déposé",
  answersKept: "Vos réponses sont conservées sur cette page.",
  earlierStays: "Votre bulletin précédent n’a pas été modifié pour autant.",
  tooLate: "Le vote a été clos avant qu’il ait pu être enregistré.",
  refused:
    "Le service de vote ne l’a pas accepté. Réessayez et, si cela se reproduit, contactez les responsables du scrutin.",
  unconfirmed: "Votre bulletin n’est pas encore confirmé",
  unconfirmedText: "Aucune confirmation n’est parvenue : nous ne savons donc pas s’il a été enregistré.",
  resendText: "Renvoyez-le pour en avoir la certitude. Il ne peut pas compter deux fois.",
  resend: "Le renvoyer",

  // Afterwards
  alreadyVoted: "Vous avez déjà voté le {time}",
  castWithLink: "Un bulletin a été déposé avec votre lien le {time}.",
  notYou: "Si ce n’était pas vous, contactez sans attendre les responsables du scrutin.",
  mayChange: "Vous pouvez modifier votre vote tant que le scrutin est ouvert. Seul votre dernier bulletin compte.",
  changeVote: "Modifier mon vote",
  changing: "Vous modifiez votre vote",
  changingText:
    "Répondez de nouveau à chaque question. Votre bulletin précédent ne sera remplacé qu’au dépôt de celui-ci.",
  keepBallot: "Garder mon bulletin précédent",
  overtaken: "Un autre bulletin a remplacé celui-ci",
  overtakenText: "Le bulletin envoyé depuis cette page a été remplacé par un autre, plus récent.",
  marksNotCast: "Les dernières réponses cochées sur cette page n’ont pas été déposées.",
  doubtAtClose:
    "Le bulletin envoyé depuis cette page n’a pas été confirmé : nous ne savons pas encore s’il est arrivé à temps.",
  noBallot: "Nous n’avons trouvé aucun bulletin déposé avec votre lien.",
  checkLater: "Une fois le résultat définitif, revenez voir s’il a été compté.",
  counted: "Votre bulletin a été compté",
  countedText: "Il est pris en compte dans le résultat définitif.",
  earlierCounted: "Le vote était déjà clos, c’est donc votre bulletin précédent qui a été compté",
  otherCounted: "Un autre bulletin déposé avec votre lien a été compté",
  ownNotCounted: "Le dernier bulletin envoyé depuis cette page ne figure pas dans le décompte définitif.",
  noneCounted: "Aucun bulletin n’a été compté pour votre lien.",
  leave: "Terminer et quitter mon bulletin",
  shaky: "Un bulletin a été envoyé, mais n’est pas confirmé",
  sentWithLink: "Un bulletin a été envoyé avec votre lien le {time}, et nous ne savons pas encore s’il comptera.",
  shakyText: "Par précaution, votez à nouveau. Seul votre dernier bulletin compte.",
  voteAgain: "Voter à nouveau",

  // Trackers
  tracker: "Numéro de suivi",
  yourTracker: "Votre numéro de suivi",
  trackerText: "Il vous permet de vérifier ce bulletin depuis n’importe quel appareil. Il ne permet pas de voter.",
  trackerPrivate:
    "Gardez votre numéro de suivi pour vous : une personne ayant accès aux bulletins pourrait s’en servir pour retrouver le vôtre.",
  copy: "Copier",
  save: "Enregistrer",
  print: "Imprimer",
  copied: "Le numéro de suivi a été copié.",
  copyByHand: "Ce navigateur n’a pas permis de le copier. Il est sélectionné : vous pouvez le copier vous-même.",
  checkThis: "Vérifier ce bulletin",
  castAt: "Il a été déposé le {time}.",
  recorded: "Ce bulletin a été reçu",
  replaced: "Ce bulletin a été remplacé",
  replacedText: "Il ne compte pas, car un autre bulletin a été déposé ensuite avec le même lien.",
  voided: "Ce bulletin ne compte pas",
  voidedText: "Le lien qui a servi à le déposer a été retiré de la liste électorale ou remplacé par un nouveau.",
  spoiled: "Ce bulletin est nul",
  spoiledText: "Ses réponses sont illisibles : il ne compte pour aucun des choix.",
  notFound: "Aucun bulletin trouvé avec ce numéro de suivi",
  notFoundYet:
    "Vérifiez que le numéro est exact. Vous pouvez aussi ouvrir votre lien personnel pour voir si vous avez voté.",
  notFoundFinal:
    "Aucun bulletin portant ce numéro ne figure dans le décompte définitif. Vérifiez qu’il est exact et, si c’est le cas, contactez les responsables du scrutin.",
  trackerSecret: "Votre numéro de suivi ne révèle pas vos réponses.",
  withheld: "Ce bulletin a été reçu, mais n’a pas été compté",
  withheldText:
    "Il y a eu moins de votants que ce scrutin n’en exige pour protéger le secret du vote : aucun bulletin n’a donc été dépouillé.",

  // Secrecy
  notSecret: "Ce vote n’est pas secret",
  expectedSecret: "Si l’on vous a annoncé un vote secret, ne votez pas ici et contactez les responsables du scrutin.",
  secret: "Ce vote est secret.",
  anyTrustees:
    "Votre bulletin est chiffré sur votre appareil ; pour le déchiffrer, il faudrait que {count} organisations parmi {names} s’entendent.",
  allTrustees:
    "Votre bulletin est chiffré sur votre appareil ; pour le déchiffrer, il faudrait que {names} s’entendent.",
  trusteesLater:
    "À l’ouverture du vote, cette ligne nommera les organisations qui, ensemble, pourraient déchiffrer un bulletin.",
  limits: "Ce que le secret ne couvre pas",
  limitCheating:
    "Un plus petit nombre d’organisations pourrait isoler votre bulletin, si au moins un tiers d’entre elles trichent ensemble.",
  limitWho: "Le fait que vous ayez voté, et à quel moment, n’est pas caché.",
  limitDevice:
    "Votre appareil voit vos réponses, et quiconque fournit cette page pourrait la modifier pour les voir aussi.",
  limitResult:
    "Le résultat lui-même peut trahir vos réponses : si peu de bulletins comptent, s’ils sont unanimes, si le poids du vôtre se distingue, ou auprès de quelqu’un qui connaît le vote des autres.",
  limitRankings:
    "Si une question demande un classement, tous les classements sont publiés, mélangés et sans nom. Un classement inhabituel pourrait être reconnu.",
  limitPressure:
    "Il ne vous protège pas de quelqu’un qui vous regarde voter, vous force à lui remettre votre lien ou exige une preuve de votre vote.",
  encrypting: "Chiffrement de votre bulletin…",
  encryptingText: "La page peut ne pas réagir pendant ce temps. S’il y a beaucoup de choix, cela peut durer un moment.",
  encrypted: "Votre bulletin est chiffré. Voici son numéro de suivi, que vous reverrez après l’avoir déposé.",

  // Audits
  auditOffer: "Facultatif : tester d’abord le chiffrement",
  auditHow:
    "Un audit permet à un autre appareil de montrer ce que ce bulletin contient vraiment. Notez d’abord le numéro de suivi ci-dessus. Un bulletin audité n’est pas déposé : vous en recevez un nouveau, avec les mêmes réponses.",
  auditWarning:
    "Un audit révèle ces réponses à quiconque l’obtient. Si cela vous gêne, auditez d’autres réponses que les vôtres.",
  audit: "Auditer ce bulletin",
  auditing: "Ce bulletin est mis de côté pour votre audit",
  auditingText: "Il n’a pas été déposé et ne le sera pas.",
  auditOpen:
    "Ouvrez le lien ci-dessous sur un autre appareil. Il doit afficher vos réponses et le numéro de suivi que vous avez noté :",
  auditQr: "Le lien de l’audit en code QR",
  copyLink: "Copier le lien",
  auditAsText: "L’audit sous forme de texte, pour un autre programme",
  copyText: "Copier le texte",
  auditCopied: "L’audit a été copié.",
  auditNext:
    "Pour voter avec ces réponses, vous devez encore déposer un nouveau bulletin. Il aura un autre numéro de suivi.",
  continueVoting: "Continuer avec un nouveau bulletin",
  openAudit: "Ouvrir un audit",
  auditHint: "Si vous avez audité un bulletin sur un autre appareil, collez ici son lien ou son texte.",
  auditLabel: "Lien ou texte de l’audit",
  showAudit: "Afficher l’audit",
  auditMalformed: "Cela ne ressemble pas à un audit. Copiez-le à nouveau en entier.",
  auditChecking: "Vérification de l’audit…",
  audited: "Contenu du bulletin audité",
  auditCompare:
    "Si ce numéro de suivi est celui que vous avez vu avant de choisir l’audit, et si ces réponses sont les vôtres, ce bulletin a été chiffré correctement.",
  auditDiffers:
    "En cas de différence, ne votez pas sur l’appareil qui l’a produit et contactez les responsables du scrutin.",
  auditCastsNothing: "Un audit n’est pas un vote. Pour voter, déposez un nouveau bulletin.",
  auditFailed: "Cet audit n’est pas valide",
  auditFailedText:
    "Il est incomplet, modifié ou ne concerne pas ce scrutin. Copiez-le à nouveau en entier. S’il échoue encore, ne votez pas sur l’appareil qui l’a produit et contactez les responsables du scrutin.",

  // The officer's preview
  preview: "Aperçu",
  previewText: "Ceci est un aperçu du bulletin. Aucun vote ne peut être déposé ici.",
  previewCast: "Rien n’a été déposé",
  noPreview: "Il n’y a rien à afficher. Ouvrez l’aperçu depuis la page du scrutin dans la console.",
};
