// The voter's page in Spanish.

/** @type {typeof import("./en.js").en} */
export const es = {
  pageTitle: "Votación",
  loading: "Cargando…",
  contact: "Si necesita ayuda, diríjase a: {contact}",

  // Trouble
  notLoaded: "No se ha podido cargar esta página",
  unreachable: "El servicio de votación no ha respondido. Compruebe su conexión a internet y vuelva a intentarlo.",
  unavailable:
    "El servicio de votación no está disponible en este momento. Vuelva a intentarlo dentro de unos minutos.",
  busy: "El servicio de votación está saturado. Espere un momento y vuelva a intentarlo.",
  tryAgain: "Volver a intentarlo",
  askOfficer: "Si necesita ayuda, póngase en contacto con los responsables de la votación.",
  badTerms:
    "Esta página no ha podido confirmar que ha recibido la papeleta auténtica de esta votación, así que no le deja votar con ella. Vuelva a intentarlo y, si sigue ocurriendo, póngase en contacto con los responsables de la votación.",

  // Links
  damagedLink: "Este enlace está incompleto",
  unknownLink: "No reconocemos este enlace",
  unknownElection: "No encontramos esta votación",
  openWholeLink:
    "Puede que falte una parte del enlace. Ábralo de nuevo desde donde lo recibió o cópielo entero en la barra de direcciones del navegador.",
  struck: "Este enlace se ha dado de baja del censo",
  reissued: "Este enlace se ha sustituido por uno nuevo",
  linkVoid: "Ya no sirve para votar, y ningún voto emitido con él cuenta.",
  useNewLink:
    "Utilice su enlace más reciente. Si no lo tiene, póngase en contacto con los responsables de la votación.",

  // Stages
  notOpen: "La votación aún no ha comenzado",
  beingPrepared: "Esta votación todavía se está preparando.",
  opens: "Comienza el {time}.",
  keepLink: "Guarde su enlace o su carta y vuelva cuando haya comenzado la votación.",
  open: "La votación está abierta",
  closes: "La votación se cierra el {time}. Puede cerrarse antes si ya ha votado todo el mundo.",
  closesOrEarlier: "La votación se cierra el {time}, pero sus responsables pueden cerrarla antes.",
  closesAnyTime: "No hay fecha de cierre. Los responsables pueden cerrar la votación en cualquier momento.",
  closesUnset: "Todavía no hay fecha de cierre. La votación puede cerrarse en cuanto haya votado todo el mundo.",
  closed: "La votación se ha cerrado",
  counting: "El resultado aún no es definitivo. Vuelva más tarde para verlo.",
  resultFinal: "El resultado es definitivo.",
  seeResult: "Ver el resultado",
  cancelled: "Esta votación se ha anulado",
  noneCount: "Nadie puede votar en ella y ningún voto cuenta.",
  reason: "Motivo indicado: {reason}",
  keying: "Las organizaciones que gestionan esta votación están preparando el cifrado de los votos.",
  countingSecret:
    "El resultado aún no es definitivo: varias organizaciones deben colaborar para contar los votos secretos. Vuelva más tarde para verlo.",

  // Without a link
  yourBallot: "Su papeleta",
  codeHint: "Abra el enlace personal de su correo electrónico o escriba el código de su carta.",
  codeLabel: "Su código",
  openBallot: "Abrir mi papeleta",
  codeMalformed: "Eso no parece un código. Un código tiene 26 letras y cifras. Compárelo con su carta.",
  codeUnknown: "No reconocemos este código en esta votación. Compare cada carácter con su carta.",
  lostLink: "¿Ha perdido su enlace?",
  emailHint: "Indique la dirección que consta en su organización.",
  emailLabel: "Su dirección de correo electrónico",
  sendLink: "Enviarme mi enlace",
  emailMalformed: "Eso no parece una dirección de correo electrónico.",
  linkAsked:
    "Hemos recibido su solicitud. Si esta dirección figura en el censo, el enlace debería llegarle en breve. Si no llega, mire en el correo no deseado y después póngase en contacto con los responsables de la votación.",
  askedTooOften:
    "Ya se ha pedido varias veces un enlace para esta dirección. Mire en el correo no deseado o vuelva a intentarlo dentro de una hora.",
  noMoreLinks:
    "Ya no se pueden enviar enlaces desde esta página. Si necesita ayuda, póngase en contacto con los responsables de la votación.",
  damagedTracker: "Este localizador está incompleto o mal escrito",
  checkBallot: "Comprobar un voto",
  trackerHint: "Pegue o escriba el localizador que se le mostró al votar.",
  check: "Comprobar",
  trackerMalformed: "Eso no parece un localizador. Un localizador tiene 64 cifras y letras de la a a la f.",
  electionPage: "Ir a la página de la votación",

  // Signing in
  signInToVote: "Inicie sesión para votar",
  signInToLook: "Inicie sesión para usar su enlace",
  signInText: "Este enlace solo funciona junto con su propia cuenta de {provider}.",
  signInSeen:
    "El servicio de inicio de sesión sabe que usted ha iniciado sesión, y cuándo. No recibe ni su enlace ni su papeleta.",
  signIn: "Iniciar sesión",
  signInNotHere: "Este enlace requiere iniciar sesión, y ahora mismo no es posible hacerlo aquí",
  signInFailed: "No se ha podido iniciar sesión",
  signInAgain: "Se ha cancelado o ha tardado demasiado. Vuelva a iniciar sesión.",
  wrongVoter: "Este enlace no corresponde a esa cuenta",
  wrongVoterText:
    "El censo no asocia esa cuenta a este enlace. Inicie sesión con otra cuenta. Si tanto el enlace como la cuenta son suyos, póngase en contacto con los responsables de la votación.",
  unverifiedVoter:
    "El servicio de inicio de sesión no ha confirmado la dirección de correo o el número con que usted figura en el censo. Si le pide que confirme su dirección, hágalo y vuelva a iniciar sesión. Si no, póngase en contacto con los responsables de la votación.",
  providerFailed: "El servicio de inicio de sesión no funciona en este momento. Inténtelo de nuevo en unos minutos.",
  signInNeedsStorage:
    "Su navegador no permite que esta página recuerde nada mientras inicia sesión. Permita que guarde datos de este sitio o abra su enlace en otro navegador.",
  signInElsewhere:
    "No se puede iniciar sesión en esta dirección. Abra el enlace tal como lo recibió. Si ya lo ha hecho, póngase en contacto con los responsables de la votación.",
  signInOtherTab:
    "El inicio de sesión debe terminar en la pestaña donde empezó. Vuelva a abrir su enlace e inicie sesión desde allí.",

  // The ballot
  readers:
    "Las organizaciones que gestionan la votación, y cualquier persona con acceso a sus registros, pueden ver cada papeleta sin el nombre de quien votó, y la organización que le invitó puede saber cuál es la suya.",
  readersPrivate:
    "Las organizaciones que gestionan la votación, y quienes estas autoricen a inspeccionarla, pueden ver cada papeleta sin el nombre de quien votó, y la organización que le invitó puede saber cuál es la suya.",
  weight: "Su voto tiene un peso de {weight}: cuenta {weight} veces.",
  position: "Pregunta {position} de {count}",
  seats: "Hay {count} puestos por cubrir.",
  chooseOne: "Elija una opción.",
  chooseUpTo: "Elija hasta {count} opciones.",
  chooseAny: "Elija todas las opciones que desee.",
  rankAny: "Seleccione por orden de preferencia, empezando por su opción favorita. No es necesario ordenarlas todas.",
  rankUpTo: "Seleccione hasta {count} opciones por orden de preferencia, empezando por su favorita.",
  majority: "más de la mitad",
  atLeast: "al menos {amount}",
  moreThan: "más de {amount}",
  ofVoting: "Para aprobarse, la propuesta necesita {share} de los votos, sin contar las abstenciones.",
  ofPresent: "Para aprobarse, la propuesta necesita {share} de los votos, incluidas las abstenciones.",
  ofElectorate: "Para aprobarse, la propuesta necesita {share} de los votos de todo el censo.",
  quorum: "La participación necesaria es de {quorum}, y las papeletas de abstención cuentan para alcanzarla.",
  abstain: "Abstenerme",
  abstainText: "No elegir ninguna opción en esta pregunta.",
  chosenOf: "Elegidas: {count} de {most}",
  tooMany: "No puede elegir más de {count} opciones. Para elegir esta, desmarque antes otra.",
  unanswered: "Elija una opción en «{question}» o seleccione «Abstenerme».",
  yourRanking: "Su orden de preferencia",
  rank: "Número {rank} en su orden de preferencia.",
  nowRanked: "{name} es ahora el número {rank}.",
  unranked: "{name} ya no figura en su orden de preferencia.",
  moveUp: "Subir a {name}",
  moveDown: "Bajar a {name}",
  review: "Revisar mi papeleta",
  reviewTitle: "Compruebe sus respuestas",
  reviewText: "Este voto todavía no se ha emitido.",
  abstaining: "Usted se abstiene",
  spare: { one: "Podría elegir {count} opción más.", other: "Podría elegir {count} opciones más." },
  cast: "Emitir mi voto",
  changeAnswers: "Cambiar mis respuestas",

  // Casting
  sending: "Enviando su voto…",
  sendingText: "Mantenga esta página abierta hasta que se confirme.",
  confirmed: "Su voto se ha emitido",
  confirmedText: "Gracias. Se ha recibido y registrado.",
  notCast: "Su voto no se ha emitido",
  newNotCast: "Su nuevo voto no se ha emitido",
  answersKept: "Sus respuestas siguen en esta página.",
  earlierStays: "Esto no ha modificado su voto anterior.",
  tooLate: "La votación se cerró antes de que pudiera registrarse.",
  refused:
    "El servicio de votación no lo ha aceptado. Vuelva a intentarlo y, si se repite, póngase en contacto con los responsables de la votación.",
  unconfirmed: "Su voto aún no está confirmado",
  unconfirmedText: "No ha llegado ninguna confirmación, así que no sabemos si se ha registrado.",
  resendText: "Envíelo de nuevo para asegurarse. No puede contar dos veces.",
  resend: "Enviarlo de nuevo",

  // Afterwards
  alreadyVoted: "Usted ya votó el {time}",
  castWithLink: "Se emitió un voto con su enlace el {time}.",
  notYou: "Si no fue usted, póngase en contacto de inmediato con los responsables de la votación.",
  mayChange: "Puede cambiar su voto mientras la votación siga abierta. Solo cuenta el último.",
  changeVote: "Cambiar mi voto",
  changing: "Está cambiando su voto",
  changingText: "Responda de nuevo a todas las preguntas. Su voto anterior solo se sustituirá cuando emita este.",
  keepBallot: "Mantener mi voto anterior",
  overtaken: "Otro voto ha sustituido a este",
  overtakenText: "El voto enviado desde esta página fue sustituido por otro posterior.",
  marksNotCast: "Las últimas respuestas que marcó en esta página no llegaron a emitirse.",
  doubtAtClose: "El voto enviado desde esta página no se confirmó, así que aún no sabemos si llegó a tiempo.",
  noBallot: "No hemos encontrado ningún voto emitido con su enlace.",
  checkLater: "Cuando el resultado sea definitivo, vuelva para ver si se ha contado.",
  counted: "Su voto se ha contado",
  countedText: "Está incluido en el resultado definitivo.",
  earlierCounted: "La votación ya se había cerrado, así que se ha contado su voto anterior",
  otherCounted: "Se ha contado otro voto emitido con su enlace",
  ownNotCounted: "El último voto enviado desde esta página no figura en el recuento definitivo.",
  noneCounted: "No se ha contado ningún voto con su enlace.",
  leave: "Terminar y salir de mi papeleta",
  shaky: "Se envió un voto, pero no está confirmado",
  sentWithLink: "Se envió un voto con su enlace el {time}, y aún no sabemos si contará.",
  shakyText: "Para asegurarse, vote de nuevo. Solo cuenta su último voto.",
  voteAgain: "Votar de nuevo",

  // Trackers
  tracker: "Localizador",
  yourTracker: "Su localizador",
  trackerText: "Con él puede comprobar este voto desde cualquier dispositivo. No sirve para votar.",
  trackerPrivate: "No comparta su localizador: quien pueda ver las papeletas podría usarlo para encontrar la suya.",
  copy: "Copiar",
  save: "Guardar",
  print: "Imprimir",
  copied: "Se ha copiado el localizador.",
  copyByHand: "Este navegador no ha permitido copiarlo. Está seleccionado para que pueda copiarlo usted.",
  checkThis: "Comprobar este voto",
  castAt: "Se emitió el {time}.",
  recorded: "Este voto se ha recibido",
  replaced: "Este voto se ha sustituido",
  replacedText: "No cuenta, porque después se emitió otro voto con el mismo enlace.",
  voided: "Este voto no cuenta",
  voidedText: "El enlace con el que se emitió se dio de baja del censo o se sustituyó por uno nuevo.",
  spoiled: "Este voto es nulo",
  spoiledText: "Sus respuestas no se pueden leer, así que no cuenta para ninguna opción.",
  notFound: "No encontramos ningún voto con este localizador",
  notFoundYet:
    "Compruebe que el localizador es correcto. También puede abrir su enlace personal para ver si ha votado.",
  notFoundFinal:
    "En el recuento definitivo no hay ningún voto con este localizador. Compruebe que es correcto y, si lo es, póngase en contacto con los responsables de la votación.",
  trackerSecret: "Su localizador no revela sus respuestas.",
  withheld: "Este voto se recibió, pero no se ha contado",
  withheldText:
    "Votaron menos personas de las que exige esta votación para proteger el secreto del voto, por lo que no se contó ningún voto.",

  // Secrecy
  notSecret: "Este voto no es secreto",
  expectedSecret:
    "Si le dijeron que sería secreto, no vote aquí y póngase en contacto con los responsables de la votación.",
  secret: "Este voto es secreto.",
  anyTrustees:
    "Se cifra en su dispositivo, y para descifrarlo tendrían que ponerse de acuerdo {count} cualesquiera de entre {names}.",
  allTrustees: "Se cifra en su dispositivo, y para descifrarlo tendrían que ponerse de acuerdo {names}.",
  trusteesLater: "Cuando se abra la votación, esta línea nombrará a las organizaciones que podrían descifrarlo juntas.",
  limits: "Lo que el secreto no cubre",
  limitCheating:
    "Un número menor de organizaciones podría aislar su voto, si un tercio de ellas o más hacen trampa juntas.",
  limitWho: "No se oculta si usted ha votado ni cuándo.",
  limitDevice: "Su dispositivo ve sus respuestas, y quien sirve esta página podría alterarla para verlas también.",
  limitResult:
    "El propio resultado puede delatar sus respuestas: si cuentan pocos votos, si todos coinciden, si el peso del suyo destaca, o ante quien sepa qué votaron los demás.",
  limitRankings:
    "Si una pregunta pide un orden de preferencia, todos se publican, mezclados y sin nombres. Uno poco habitual podría reconocerse.",
  limitPressure:
    "No le protege de quien le observe al votar, le obligue a entregar su enlace o le exija una prueba de su voto.",
  encrypting: "Cifrando su voto…",
  encryptingText:
    "Es posible que la página no responda hasta que termine. Si hay muchas opciones, puede tardar un rato.",
  encrypted: "Su voto está cifrado. Este es su localizador, que volverá a ver cuando lo haya emitido.",

  // Audits
  auditOffer: "Opcional: probar antes el cifrado",
  auditHow:
    "Una auditoría permite que otro dispositivo muestre lo que contiene realmente este voto. Anote primero el localizador de arriba. Un voto auditado no se emite: recibirá uno nuevo con las mismas respuestas.",
  auditWarning:
    "Una auditoría muestra estas respuestas a quien la obtenga. Si le preocupa, audite respuestas que no sean las suyas.",
  audit: "Auditar este voto",
  auditing: "Este voto se ha apartado para su auditoría",
  auditingText: "No se ha emitido ni se emitirá.",
  auditOpen: "Abra el enlace de abajo en otro dispositivo. Debería mostrar sus respuestas y el localizador que anotó:",
  auditQr: "El enlace de la auditoría como código QR",
  copyLink: "Copiar el enlace",
  auditAsText: "La auditoría como texto, para otro programa",
  copyText: "Copiar el texto",
  auditCopied: "La auditoría se ha copiado.",
  auditNext: "Para votar con estas respuestas, aún tiene que emitir un voto nuevo. Tendrá otro localizador.",
  continueVoting: "Continuar con un voto nuevo",
  openAudit: "Abrir una auditoría",
  auditHint: "Si ha auditado un voto en otro dispositivo, pegue aquí su enlace o su texto.",
  auditLabel: "Enlace o texto de la auditoría",
  showAudit: "Mostrar la auditoría",
  auditMalformed: "Eso no parece una auditoría. Vuelva a copiarla entera.",
  auditChecking: "Comprobando la auditoría…",
  audited: "Lo que contiene el voto auditado",
  auditCompare:
    "Si este es el localizador que vio antes de elegir la auditoría, y estas son sus respuestas, ese voto se cifró correctamente.",
  auditDiffers:
    "Si algo no coincide, no vote en el dispositivo que lo creó y póngase en contacto con los responsables de la votación.",
  auditCastsNothing: "Una auditoría no es un voto. Para votar, emita un voto nuevo.",
  auditFailed: "Esta auditoría no es válida",
  auditFailedText:
    "Está incompleta, alterada o no es de esta votación. Vuelva a copiarla entera. Si sigue fallando, no vote en el dispositivo que la creó y póngase en contacto con los responsables de la votación.",

  // The officer's preview
  preview: "Vista previa",
  previewText: "Esta es una vista previa de la papeleta. Aquí no se puede emitir ningún voto.",
  previewCast: "No se ha emitido nada",
  noPreview: "No hay nada que mostrar. Abra la vista previa desde la página de la votación en la consola.",
};
