// The voter's page in German.

/** @type {typeof import("./en.js").en} */
export const de = {
  pageTitle: "Abstimmung",
  loading: "Wird geladen …",
  contact: "Hilfe erhalten Sie bei: {contact}",

  // Trouble
  notLoaded: "Diese Seite konnte nicht geladen werden",
  unreachable: "Der Wahldienst hat nicht geantwortet. Prüfen Sie Ihre Internetverbindung und versuchen Sie es erneut.",
  unavailable: "Der Wahldienst ist zurzeit nicht verfügbar. Versuchen Sie es in einigen Minuten erneut.",
  busy: "Der Wahldienst ist ausgelastet. Warten Sie einen Moment und versuchen Sie es erneut.",
  tryAgain: "Erneut versuchen",
  askOfficer: "Wenn Sie Hilfe brauchen, wenden Sie sich an die Wahlleitung.",
  badTerms:
    "Diese Seite konnte nicht bestätigen, dass sie den echten Stimmzettel dieser Wahl erhalten hat, und lässt Sie deshalb nicht damit abstimmen. Versuchen Sie es erneut. Bleibt es dabei, wenden Sie sich an die Wahlleitung.",

  // Links
  damagedLink: "Dieser Link ist unvollständig",
  unknownLink: "Dieser Link ist uns nicht bekannt",
  unknownElection: "Diese Wahl wurde nicht gefunden",
  openWholeLink:
    "Vielleicht fehlt ein Teil des Links. Öffnen Sie ihn erneut dort, wo Sie ihn erhalten haben, oder kopieren Sie ihn vollständig in die Adresszeile Ihres Browsers.",
  struck: "Dieser Link wurde aus dem Wählerverzeichnis gestrichen",
  reissued: "Dieser Link wurde durch einen neuen ersetzt",
  linkVoid: "Mit ihm kann nicht mehr abgestimmt werden, und damit abgegebene Stimmzettel zählen nicht.",
  useNewLink: "Verwenden Sie Ihren neuesten Link. Falls Sie ihn nicht haben, wenden Sie sich an die Wahlleitung.",

  // Stages
  notOpen: "Die Abstimmung hat noch nicht begonnen",
  beingPrepared: "Diese Wahl wird noch vorbereitet.",
  opens: "Sie beginnt am {time}.",
  keepLink: "Bewahren Sie Ihren Link oder Brief auf und kommen Sie wieder, sobald die Abstimmung begonnen hat.",
  open: "Die Abstimmung läuft",
  closes: "Die Abstimmung endet am {time}. Sie kann früher enden, wenn alle abgestimmt haben.",
  closesOrEarlier: "Die Abstimmung endet am {time}; die Wahlleitung kann sie aber früher beenden.",
  closesAnyTime: "Ein Ende ist nicht festgelegt. Die Wahlleitung kann die Abstimmung jederzeit beenden.",
  closesUnset: "Ein Ende ist noch nicht festgelegt. Die Abstimmung kann enden, sobald alle abgestimmt haben.",
  closed: "Die Abstimmung ist beendet",
  counting: "Das Endergebnis steht noch nicht fest. Schauen Sie später wieder vorbei.",
  resultFinal: "Das Endergebnis steht fest.",
  seeResult: "Ergebnis ansehen",
  cancelled: "Diese Wahl wurde abgesagt",
  noneCount: "Niemand kann mehr abstimmen, und kein Stimmzettel zählt.",
  reason: "Angegebener Grund: {reason}",
  keying: "Die Organisationen, die diese Wahl durchführen, richten die Verschlüsselung der Stimmzettel ein.",
  countingSecret:
    "Das Ergebnis steht noch nicht fest: Geheime Stimmzettel können nur mehrere Organisationen gemeinsam auszählen. Schauen Sie später wieder vorbei.",

  // Without a link
  yourBallot: "Ihr Stimmzettel",
  codeHint: "Öffnen Sie den persönlichen Link in Ihrer E-Mail oder geben Sie den Code aus Ihrem Brief ein.",
  codeLabel: "Ihr Code",
  openBallot: "Meinen Stimmzettel öffnen",
  codeMalformed:
    "Das sieht nicht wie ein Code aus. Ein Code hat 26 Buchstaben und Ziffern. Vergleichen Sie ihn mit Ihrem Brief.",
  codeUnknown: "Dieser Code ist uns für diese Wahl nicht bekannt. Vergleichen Sie jedes Zeichen mit Ihrem Brief.",
  lostLink: "Link verloren?",
  emailHint: "Geben Sie die Adresse an, die bei Ihrer Organisation hinterlegt ist.",
  emailLabel: "Ihre E-Mail-Adresse",
  sendLink: "Meinen Link zusenden",
  emailMalformed: "Das sieht nicht wie eine E-Mail-Adresse aus.",
  linkAsked:
    "Ihre Anfrage ist eingegangen. Steht diese Adresse im Wählerverzeichnis, sollte Ihr Link bald ankommen. Falls nicht, sehen Sie im Spam-Ordner nach und wenden Sie sich dann an die Wahlleitung.",
  askedTooOften:
    "Für diese Adresse wurde schon mehrmals ein Link angefordert. Sehen Sie im Spam-Ordner nach oder versuchen Sie es in einer Stunde erneut.",
  noMoreLinks:
    "Über diese Seite können keine Links mehr versandt werden. Wenn Sie Hilfe brauchen, wenden Sie sich an die Wahlleitung.",
  damagedTracker: "Diese Prüfnummer ist unvollständig oder falsch eingegeben",
  checkBallot: "Stimmzettel prüfen",
  trackerHint: "Geben Sie die Prüfnummer ein, die Ihnen bei der Stimmabgabe angezeigt wurde.",
  check: "Prüfen",
  trackerMalformed: "Das sieht nicht wie eine Prüfnummer aus. Sie hat 64 Ziffern und Buchstaben von a bis f.",
  electionPage: "Zur Seite der Wahl",

  // Signing in
  signInToVote: "Melden Sie sich an, um abzustimmen",
  signInToLook: "Melden Sie sich an, um Ihren Link zu nutzen",
  signInText: "Dieser Link funktioniert nur zusammen mit Ihrem eigenen Konto bei {provider}.",
  signInSeen:
    "Der Anmeldedienst erfährt, dass und wann Sie sich angemeldet haben. Ihren Link und Ihren Stimmzettel erhält er nicht.",
  signIn: "Anmelden",
  signInNotHere: "Dieser Link erfordert eine Anmeldung, die hier zurzeit nicht möglich ist",
  signInFailed: "Die Anmeldung hat nicht geklappt",
  signInAgain: "Sie wurde abgebrochen oder hat zu lange gedauert. Melden Sie sich erneut an.",
  wrongVoter: "Dieser Link gehört nicht zu diesem Konto",
  wrongVoterText:
    "Das Wählerverzeichnis nennt für diesen Link nicht dieses Konto. Melden Sie sich mit einem anderen Konto an. Falls Link und Konto beide Ihnen gehören, wenden Sie sich an die Wahlleitung.",
  unverifiedVoter:
    "Der Anmeldedienst hat die E-Mail-Adresse oder Nummer, unter der Sie im Wählerverzeichnis stehen, nicht bestätigt. Falls er Sie bittet, Ihre Adresse zu bestätigen, tun Sie das und melden Sie sich erneut an. Wenden Sie sich sonst an die Wahlleitung.",
  providerFailed: "Der Anmeldedienst funktioniert zurzeit nicht. Versuchen Sie es in einigen Minuten erneut.",
  signInNeedsStorage:
    "Ihr Browser erlaubt dieser Seite nicht, sich während der Anmeldung etwas zu merken. Erlauben Sie das Speichern von Daten für diese Website oder öffnen Sie Ihren Link in einem anderen Browser.",
  signInElsewhere:
    "Unter dieser Adresse ist keine Anmeldung möglich. Öffnen Sie den Link genau so, wie Sie ihn erhalten haben. Falls Sie das getan haben, wenden Sie sich an die Wahlleitung.",
  signInOtherTab:
    "Sie muss in dem Tab enden, in dem sie begonnen hat. Öffnen Sie Ihren Link erneut und melden Sie sich von dort aus an.",

  // The ballot
  readers:
    "Die Organisationen, die sie durchführen, und alle mit Zugang zu deren Aufzeichnungen können jeden Stimmzettel ohne Namen sehen, und die Organisation, die Sie eingeladen hat, kann erkennen, welcher Ihrer ist.",
  readersPrivate:
    "Die Organisationen, die sie durchführen, und alle, denen sie Einsicht geben, können jeden Stimmzettel ohne Namen sehen, und die Organisation, die Sie eingeladen hat, kann erkennen, welcher Ihrer ist.",
  weight: "Ihr Stimmgewicht beträgt {weight}: Ihr Stimmzettel zählt {weight}-fach.",
  position: "Frage {position} von {count}",
  seats: "Es sind {count} Plätze zu besetzen.",
  chooseOne: "Wählen Sie eine Möglichkeit.",
  chooseUpTo: "Wählen Sie bis zu {count} aus.",
  chooseAny: "Wählen Sie beliebig viele aus.",
  rankAny: "Wählen Sie in Ihrer Wunschreihenfolge aus, Ihre erste Wahl zuerst. Sie müssen nicht alle einordnen.",
  rankUpTo: "Wählen Sie bis zu {count} in Ihrer Wunschreihenfolge aus, Ihre erste Wahl zuerst.",
  majority: "mehr als die Hälfte",
  atLeast: "mindestens {amount}",
  moreThan: "mehr als {amount}",
  ofVoting: "Zur Annahme braucht der Antrag {share} der Stimmen, Enthaltungen nicht mitgezählt.",
  ofPresent: "Zur Annahme braucht der Antrag {share} der Stimmen, Enthaltungen mitgezählt.",
  ofElectorate: "Zur Annahme braucht der Antrag {share} der Stimmen aller Stimmberechtigten.",
  quorum: "Die nötige Beteiligung beträgt {quorum}; Enthaltungen zählen dabei mit.",
  abstain: "Enthaltung",
  abstainText: "Bei dieser Frage nichts auswählen.",
  chosenOf: "Ausgewählt: {count} von {most}",
  tooMany: "Sie können höchstens {count} auswählen. Heben Sie zuerst eine andere Auswahl auf.",
  unanswered: "Treffen Sie bei „{question}“ eine Auswahl oder wählen Sie „Enthaltung“.",
  yourRanking: "Ihre Reihenfolge",
  rank: "Platz {rank} in Ihrer Reihenfolge.",
  nowRanked: "{name} ist jetzt auf Platz {rank}.",
  unranked: "{name} ist nicht mehr in Ihrer Reihenfolge.",
  moveUp: "{name} nach oben",
  moveDown: "{name} nach unten",
  review: "Weiter zur Übersicht",
  reviewTitle: "Prüfen Sie Ihre Auswahl",
  reviewText: "Dieser Stimmzettel ist noch nicht abgegeben.",
  abstaining: "Sie enthalten sich",
  spare: { one: "Sie hätten noch {count} Stimme frei.", other: "Sie hätten noch {count} Stimmen frei." },
  cast: "Stimmzettel abgeben",
  changeAnswers: "Auswahl ändern",

  // Casting
  sending: "Ihr Stimmzettel wird gesendet …",
  sendingText: "Lassen Sie diese Seite bis zur Bestätigung geöffnet.",
  confirmed: "Ihr Stimmzettel wurde abgegeben",
  confirmedText: "Vielen Dank. Er ist eingegangen und wurde erfasst.",
  notCast: "Ihr Stimmzettel wurde nicht abgegeben",
  newNotCast: "Ihr neuer Stimmzettel wurde nicht abgegeben",
  answersKept: "Ihre Auswahl bleibt auf dieser Seite erhalten.",
  earlierStays: "An Ihrem früheren Stimmzettel hat sich dadurch nichts geändert.",
  tooLate: "Die Abstimmung endete, bevor er erfasst werden konnte.",
  refused:
    "Der Wahldienst hat ihn nicht angenommen. Versuchen Sie es erneut, und wenden Sie sich an die Wahlleitung, falls das wieder passiert.",
  unconfirmed: "Ihr Stimmzettel ist noch nicht bestätigt",
  unconfirmedText: "Es kam keine Bestätigung zurück. Daher wissen wir nicht, ob er erfasst wurde.",
  resendText: "Senden Sie ihn sicherheitshalber noch einmal. Er kann nicht doppelt zählen.",
  resend: "Noch einmal senden",

  // Afterwards
  alreadyVoted: "Sie haben am {time} bereits abgestimmt",
  castWithLink: "Mit Ihrem Link wurde am {time} ein Stimmzettel abgegeben.",
  notYou: "Falls Sie das nicht waren, wenden Sie sich sofort an die Wahlleitung.",
  mayChange: "Solange die Abstimmung läuft, können Sie Ihre Stimme ändern. Nur Ihr letzter Stimmzettel zählt.",
  changeVote: "Meine Stimme ändern",
  changing: "Sie ändern Ihre Stimme",
  changingText: "Beantworten Sie jede Frage neu. Ihr früherer Stimmzettel wird erst ersetzt, wenn Sie diesen abgeben.",
  keepBallot: "Früheren Stimmzettel behalten",
  overtaken: "Ein anderer Stimmzettel hat diesen ersetzt",
  overtakenText: "Der von dieser Seite gesendete Stimmzettel wurde durch einen späteren ersetzt.",
  marksNotCast: "Was Sie zuletzt auf dieser Seite ausgewählt haben, wurde nicht abgegeben.",
  doubtAtClose:
    "Der von dieser Seite gesendete Stimmzettel wurde nicht bestätigt. Daher wissen wir noch nicht, ob er rechtzeitig eingegangen ist.",
  noBallot: "Wir haben keinen mit Ihrem Link abgegebenen Stimmzettel gefunden.",
  checkLater: "Sobald das Endergebnis feststeht, können Sie hier sehen, ob er gezählt wurde.",
  counted: "Ihr Stimmzettel wurde gezählt",
  countedText: "Er ist im Endergebnis enthalten.",
  earlierCounted: "Die Abstimmung war schon beendet, daher wurde Ihr früherer Stimmzettel gezählt",
  otherCounted: "Ein anderer mit Ihrem Link abgegebener Stimmzettel wurde gezählt",
  ownNotCounted: "Der zuletzt von dieser Seite gesendete Stimmzettel ist nicht in der endgültigen Auszählung.",
  noneCounted: "Für Ihren Link wurde kein Stimmzettel gezählt.",
  leave: "Fertig, Stimmzettel verlassen",
  shaky: "Ein Stimmzettel wurde gesendet, ist aber nicht bestätigt",
  sentWithLink: "Mit Ihrem Link wurde am {time} ein Stimmzettel gesendet. Ob er zählt, können wir noch nicht sagen.",
  shakyText: "Stimmen Sie zur Sicherheit erneut ab. Nur Ihr letzter Stimmzettel zählt.",
  voteAgain: "Erneut abstimmen",

  // Trackers
  tracker: "Prüfnummer",
  yourTracker: "Ihre Prüfnummer",
  trackerText: "Damit können Sie diesen Stimmzettel von jedem Gerät aus prüfen. Abstimmen lässt sich damit nicht.",
  trackerPrivate:
    "Behalten Sie Ihre Prüfnummer für sich: Wer die Stimmzettel einsehen kann, könnte damit Ihren finden.",
  copy: "Kopieren",
  save: "Speichern",
  print: "Drucken",
  copied: "Die Prüfnummer wurde kopiert.",
  copyByHand:
    "Dieser Browser hat das Kopieren nicht zugelassen. Die Prüfnummer ist markiert, sodass Sie sie selbst kopieren können.",
  checkThis: "Diesen Stimmzettel prüfen",
  castAt: "Er wurde am {time} abgegeben.",
  recorded: "Dieser Stimmzettel ist eingegangen",
  replaced: "Dieser Stimmzettel wurde ersetzt",
  replacedText: "Er zählt nicht, weil mit demselben Link später ein weiterer Stimmzettel abgegeben wurde.",
  voided: "Dieser Stimmzettel zählt nicht",
  voidedText:
    "Der Link, mit dem er abgegeben wurde, wurde aus dem Wählerverzeichnis gestrichen oder durch einen neuen ersetzt.",
  spoiled: "Dieser Stimmzettel ist ungültig",
  spoiledText: "Seine Antworten sind nicht lesbar, daher zählt er für keine der Möglichkeiten.",
  notFound: "Zu dieser Prüfnummer wurde kein Stimmzettel gefunden",
  notFoundYet:
    "Prüfen Sie, ob die Nummer stimmt. Sie können auch Ihren persönlichen Link öffnen, um zu sehen, ob Sie abgestimmt haben.",
  notFoundFinal:
    "Kein Stimmzettel mit dieser Prüfnummer ist in der endgültigen Auszählung. Prüfen Sie, ob die Nummer stimmt, und wenden Sie sich dann an die Wahlleitung.",
  trackerSecret: "Ihre Prüfnummer verrät Ihre Auswahl nicht.",
  withheld: "Dieser Stimmzettel ist eingegangen, wurde aber nicht gezählt",
  withheldText:
    "Es haben weniger Personen abgestimmt, als diese Wahl zum Schutz des Wahlgeheimnisses verlangt. Deshalb wurde nicht ausgezählt.",

  // Secrecy
  notSecret: "Diese Wahl ist nicht geheim",
  expectedSecret:
    "Wurde Ihnen eine geheime Wahl angekündigt, stimmen Sie hier nicht ab und wenden Sie sich an die Wahlleitung.",
  secret: "Diese Wahl ist geheim.",
  anyTrustees:
    "Ihr Stimmzettel wird auf Ihrem Gerät verschlüsselt; um ihn zu entschlüsseln, müssten sich beliebige {count} von {names} zusammentun.",
  allTrustees:
    "Ihr Stimmzettel wird auf Ihrem Gerät verschlüsselt; um ihn zu entschlüsseln, müssten sich {names} zusammentun.",
  trusteesLater:
    "Ab Beginn der Wahl steht hier, welche Organisationen einen Stimmzettel gemeinsam entschlüsseln könnten.",
  limits: "Was das Wahlgeheimnis nicht abdeckt",
  limitCheating:
    "Auch weniger Organisationen könnten Ihren Stimmzettel isolieren, wenn mindestens ein Drittel von ihnen gemeinsam betrügt.",
  limitWho: "Ob und wann Sie abgestimmt haben, ist nicht verborgen.",
  limitDevice:
    "Ihr Gerät sieht Ihre Auswahl, und wer diese Seite bereitstellt, könnte sie so verändern, dass er sie ebenfalls sieht.",
  limitResult:
    "Das Ergebnis selbst kann Ihre Auswahl verraten: wenn nur wenige Stimmzettel zählen, wenn alle gleich stimmen, wenn Ihr Stimmgewicht auffällt oder wenn jemand weiß, wie die anderen gestimmt haben.",
  limitRankings:
    "Verlangt eine Frage eine Rangfolge, werden alle Rangfolgen gemischt und ohne Namen veröffentlicht. Eine ungewöhnliche könnte wiedererkannt werden.",
  limitPressure:
    "Es schützt Sie nicht vor jemandem, der Ihnen beim Abstimmen zusieht, Ihren Link verlangt oder einen Beweis für Ihre Stimme fordert.",
  encrypting: "Ihr Stimmzettel wird verschlüsselt…",
  encryptingText: "Die Seite reagiert so lange möglicherweise nicht. Bei vielen Optionen kann das eine Weile dauern.",
  encrypted: "Ihr Stimmzettel ist verschlüsselt. Dies ist seine Prüfnummer, die Sie nach der Abgabe noch einmal sehen.",

  // Audits
  auditOffer: "Optional: zuerst die Verschlüsselung testen",
  auditHow:
    "Bei einem Audit zeigt ein anderes Gerät, was dieser Stimmzettel wirklich enthält. Notieren Sie zuerst die Prüfnummer oben. Ein auditierter Stimmzettel wird nicht abgegeben: Sie erhalten einen neuen mit derselben Auswahl.",
  auditWarning:
    "Ein Audit zeigt diese Auswahl allen, die es erhalten. Wenn Sie das stört, auditieren Sie eine andere als Ihre echte Auswahl.",
  audit: "Diesen Stimmzettel auditieren",
  auditing: "Dieser Stimmzettel ist für Ihr Audit beiseitegelegt",
  auditingText: "Er wurde nicht abgegeben und wird es auch nicht.",
  auditOpen:
    "Öffnen Sie den Link unten auf einem anderen Gerät. Er sollte Ihre Auswahl und die notierte Prüfnummer zeigen:",
  auditQr: "Der Link zum Audit als QR-Code",
  copyLink: "Link kopieren",
  auditAsText: "Das Audit als Text, für ein anderes Programm",
  copyText: "Text kopieren",
  auditCopied: "Das Audit wurde kopiert.",
  auditNext:
    "Um mit dieser Auswahl abzustimmen, müssen Sie noch einen neuen Stimmzettel abgeben. Er erhält eine andere Prüfnummer.",
  continueVoting: "Mit neuem Stimmzettel fortfahren",
  openAudit: "Ein Audit öffnen",
  auditHint:
    "Wenn Sie auf einem anderen Gerät einen Stimmzettel auditiert haben, fügen Sie hier den Link oder Text ein.",
  auditLabel: "Link oder Text des Audits",
  showAudit: "Audit anzeigen",
  auditMalformed: "Das sieht nicht wie ein Audit aus. Kopieren Sie es noch einmal vollständig.",
  auditChecking: "Das Audit wird geprüft…",
  audited: "Was der auditierte Stimmzettel enthält",
  auditCompare:
    "Wenn dies die Prüfnummer ist, die Sie vor dem Audit gesehen haben, und dies Ihre Auswahl ist, wurde der Stimmzettel richtig verschlüsselt.",
  auditDiffers:
    "Weicht etwas ab, stimmen Sie nicht auf dem Gerät ab, das ihn erstellt hat, und wenden Sie sich an die Wahlleitung.",
  auditCastsNothing: "Ein Audit ist keine Stimmabgabe. Um abzustimmen, geben Sie einen neuen Stimmzettel ab.",
  auditFailed: "Dieses Audit ist nicht gültig",
  auditFailedText:
    "Es ist unvollständig, verändert oder gehört nicht zu dieser Wahl. Kopieren Sie es noch einmal vollständig. Schlägt es weiter fehl, stimmen Sie nicht auf dem Gerät ab, das es erstellt hat, und wenden Sie sich an die Wahlleitung.",

  // The officer's preview
  preview: "Vorschau",
  previewText: "Dies ist eine Vorschau des Stimmzettels. Hier kann keine Stimme abgegeben werden.",
  previewCast: "Es wurde nichts abgegeben",
  noPreview: "Es gibt nichts anzuzeigen. Öffnen Sie die Vorschau auf der Seite der Wahl in der Konsole.",
};
