//! What mails and letters say, in each language. `{}` stands for a name, a title or a time.

use orderless_elections::Language;

pub(super) struct Words {
    pub code: &'static str,
    pub invitation_subject: &'static str,
    pub reminder_subject: &'static str,
    pub lost_subject: &'static str,
    pub test_subject: &'static str,
    pub greeting: &'static str,
    pub greeting_by_name: &'static str,
    pub invitation: &'static str,
    pub reminder: &'static str,
    pub lost: &'static str,
    pub test: &'static str,
    pub replaces: &'static str,
    pub your_link: &'static str,
    pub button: &'static str,
    pub personal: &'static str,
    pub personal_with_sign_in: &'static str,
    pub letter_with_sign_in: &'static str,
    pub opening_casts_nothing: &'static str,
    pub starts: &'static str,
    pub ends: &'static str,
    pub no_end: &'static str,
    pub early_close: &'static str,
    pub close_when_all_voted: &'static str,
    pub not_secret: &'static str,
    /// `{count}` stands for the threshold.
    pub secret_from_any: &'static str,
    pub secret_from_all: &'static str,
    /// Until the key has been made.
    pub secret: &'static str,
    pub contact: &'static str,
    pub no_contact: &'static str,
    pub scan: &'static str,
    pub or_type: &'static str,
    pub your_code: &'static str,
    pub personal_letter: &'static str,
    /// From Monday.
    pub weekdays: [&'static str; 7],
    pub months: [&'static str; 12],
    pub first_of_month: &'static str,
    pub date: &'static str,
}

pub(super) fn words(language: Language) -> &'static Words {
    match language {
        Language::En => &ENGLISH,
        Language::Fr => &FRENCH,
        Language::De => &GERMAN,
        Language::Es => &SPANISH,
    }
}

const ENGLISH: Words = Words {
    code: "en",
    invitation_subject: "Your invitation to vote: {}",
    reminder_subject: "Reminder to vote: {}",
    lost_subject: "Your voting link: {}",
    test_subject: "[Test] {}",
    greeting: "Hello,",
    greeting_by_name: "Hello {},",
    invitation: "You are invited to vote in “{}”.",
    reminder: "You can still vote in “{}”. When this reminder was written, no ballot had arrived from your link.",
    lost: "Someone asked for your link for “{}” to be sent again. If it was not you, you can ignore this mail.",
    test: "This is a test. It holds no personal link, and nobody can vote with it.",
    replaces: "This replaces any earlier link or code. A ballot cast with those does not count, so please vote \
               with the new link even if you voted before.",
    your_link: "Your personal link:",
    button: "Open your ballot",
    personal: "This link is personal. Do not forward this mail: anyone who has the link can vote in your name.",
    personal_with_sign_in: "This link is personal, so do not forward this mail. To vote, you will also be \
                            asked to sign in with your own account.",
    letter_with_sign_in: "This letter is personal, so do not pass it on. To vote, you will also be asked \
                          to sign in with your own account.",
    opening_casts_nothing: "Opening the link casts no vote. You can change your vote until voting ends, and only \
                            your last ballot counts.",
    starts: "Start of voting: {}",
    ends: "End of voting: {}",
    no_end: "No end of voting has been set yet.",
    early_close: "The election officer may close the vote at any time, so do not wait too long.",
    close_when_all_voted: "The vote may be closed as soon as everyone has voted.",
    not_secret: "This is not a secret ballot: the election officer can find out how you voted.",
    secret_from_any: "This ballot is secret. It is encrypted on your device, and decrypting it would take \
                      any {count} of these organisations together: {}.",
    secret_from_all: "This ballot is secret. It is encrypted on your device, and decrypting it would take \
                      all of these organisations together: {}.",
    secret: "This ballot is secret. It is encrypted on your device, and decrypting it would take \
             several organisations together. The voting page names them.",
    contact: "For help, contact: {}",
    no_contact: "For help, ask the election officer.",
    scan: "To open your ballot, scan this QR code with your phone’s camera.",
    or_type: "Or go to this address:",
    your_code: "and type your personal code:",
    personal_letter: "This letter is personal. Do not pass it on or share a picture of it: anyone who has the code \
                      can vote in your name.",
    weekdays: ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"],
    months: [
        "January",
        "February",
        "March",
        "April",
        "May",
        "June",
        "July",
        "August",
        "September",
        "October",
        "November",
        "December",
    ],
    first_of_month: "1",
    date: "{weekday} {day} {month} {year}, {time}",
};

const FRENCH: Words = Words {
    code: "fr",
    invitation_subject: "Votre invitation à voter\u{a0}: {}",
    reminder_subject: "Rappel, pensez à voter\u{a0}: {}",
    lost_subject: "Votre lien de vote\u{a0}: {}",
    test_subject: "[Test] {}",
    greeting: "Bonjour,",
    greeting_by_name: "Bonjour {},",
    invitation: "Nous vous invitons à participer au vote «\u{a0}{}\u{a0}».",
    reminder: "Vous pouvez encore participer au vote «\u{a0}{}\u{a0}». Au moment de ce rappel, aucun bulletin \
               n’avait été reçu avec votre lien.",
    lost: "Quelqu’un a demandé que votre lien pour le vote «\u{a0}{}\u{a0}» vous soit renvoyé. Si ce n’était pas \
           vous, vous pouvez ignorer ce message.",
    test: "Ceci est un test. Ce message ne contient aucun lien personnel et ne permet pas de voter.",
    replaces: "Ceci remplace tout lien ou code précédent. Un bulletin déposé avec l’ancien ne compte \
               pas\u{a0}: votez avec le nouveau lien, même si vous avez déjà voté.",
    your_link: "Votre lien personnel\u{a0}:",
    button: "Ouvrir votre bulletin",
    personal: "Ce lien est personnel. Ne transférez pas ce message\u{a0}: toute personne qui a le lien peut voter \
               en votre nom.",
    personal_with_sign_in: "Ce lien est personnel\u{a0}: ne transférez pas ce message. Pour voter, vous \
                            devrez aussi vous connecter avec votre propre compte.",
    letter_with_sign_in: "Cette lettre est personnelle\u{a0}: ne la transmettez pas. Pour voter, vous \
                          devrez aussi vous connecter avec votre propre compte.",
    opening_casts_nothing: "Ouvrir le lien n’enregistre aucun vote. Vous pouvez modifier votre vote jusqu’à la \
                            clôture, et seul votre dernier bulletin compte.",
    starts: "Ouverture du vote\u{a0}: {}",
    ends: "Clôture du vote\u{a0}: {}",
    no_end: "La date de clôture n’est pas encore fixée.",
    early_close: "Les responsables du scrutin peuvent clore le vote à tout moment\u{a0}: ne tardez pas trop.",
    close_when_all_voted: "Le vote peut être clos dès que tout le monde a voté.",
    not_secret: "Ce vote n’est pas secret\u{a0}: les responsables du scrutin peuvent savoir comment vous avez voté.",
    secret_from_any: "Ce vote est secret. Votre bulletin est chiffré sur votre appareil\u{a0}; pour le déchiffrer, \
                      il faudrait que {count} de ces organisations s’entendent\u{a0}: {}.",
    secret_from_all: "Ce vote est secret. Votre bulletin est chiffré sur votre appareil\u{a0}; pour le déchiffrer, \
                      il faudrait que toutes ces organisations s’entendent\u{a0}: {}.",
    secret: "Ce vote est secret. Votre bulletin est chiffré sur votre appareil\u{a0}; pour le déchiffrer, \
             il faudrait que plusieurs organisations s’entendent. La page de vote les nomme.",
    contact: "Pour toute aide, contactez\u{a0}: {}",
    no_contact: "Pour toute aide, adressez-vous aux responsables du scrutin.",
    scan: "Pour ouvrir votre bulletin, scannez ce code QR avec l’appareil photo de votre téléphone.",
    or_type: "Ou rendez-vous à cette adresse\u{a0}:",
    your_code: "et saisissez votre code personnel\u{a0}:",
    personal_letter: "Cette lettre est personnelle. Ne la transmettez pas et n’en partagez pas de photo\u{a0}: \
                      toute personne qui a le code peut voter en votre nom.",
    weekdays: ["lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"],
    months: [
        "janvier",
        "février",
        "mars",
        "avril",
        "mai",
        "juin",
        "juillet",
        "août",
        "septembre",
        "octobre",
        "novembre",
        "décembre",
    ],
    first_of_month: "1er",
    date: "{weekday} {day} {month} {year} à {time}",
};

const GERMAN: Words = Words {
    code: "de",
    invitation_subject: "Ihre Einladung zur Abstimmung: {}",
    reminder_subject: "Erinnerung an die Abstimmung: {}",
    lost_subject: "Ihr Link zur Abstimmung: {}",
    test_subject: "[Test] {}",
    greeting: "Guten Tag,",
    greeting_by_name: "Guten Tag {},",
    invitation: "Sie sind eingeladen, an der Abstimmung „{}“ teilzunehmen.",
    reminder: "Sie können noch an der Abstimmung „{}“ teilnehmen. Als diese Erinnerung erstellt wurde, war über \
               Ihren Link kein Stimmzettel eingegangen.",
    lost: "Ihr Link zur Abstimmung „{}“ wurde erneut angefordert. Falls das nicht Sie waren, können Sie diese \
           E-Mail ignorieren.",
    test: "Dies ist ein Test. Diese E-Mail enthält keinen persönlichen Link, und niemand kann damit abstimmen.",
    replaces: "Dies ersetzt alle früheren Links und Codes. Eine damit abgegebene Stimme zählt nicht. Bitte stimmen \
               Sie mit dem neuen Link ab, auch wenn Sie schon abgestimmt haben.",
    your_link: "Ihr persönlicher Link:",
    button: "Stimmzettel öffnen",
    personal: "Dieser Link ist persönlich. Leiten Sie diese E-Mail nicht weiter: Wer den Link hat, kann in Ihrem \
               Namen abstimmen.",
    personal_with_sign_in: "Dieser Link ist persönlich. Leiten Sie diese E-Mail nicht weiter. Zum Abstimmen \
                            müssen Sie sich außerdem mit Ihrem eigenen Konto anmelden.",
    letter_with_sign_in: "Dieser Brief ist persönlich. Geben Sie ihn nicht weiter. Zum Abstimmen müssen Sie \
                          sich außerdem mit Ihrem eigenen Konto anmelden.",
    opening_casts_nothing: "Mit dem Öffnen des Links geben Sie noch keine Stimme ab. Sie können Ihre Stimme bis zum \
                            Ende der Abstimmung ändern; nur Ihr letzter Stimmzettel zählt.",
    starts: "Beginn der Abstimmung: {}",
    ends: "Ende der Abstimmung: {}",
    no_end: "Das Ende der Abstimmung steht noch nicht fest.",
    early_close: "Die Wahlleitung kann die Abstimmung jederzeit beenden. Warten Sie daher nicht zu lange.",
    close_when_all_voted: "Die Abstimmung kann beendet werden, sobald alle abgestimmt haben.",
    not_secret: "Diese Abstimmung ist nicht geheim: Die Wahlleitung kann feststellen, wie Sie abgestimmt haben.",
    secret_from_any: "Diese Abstimmung ist geheim. Ihr Stimmzettel wird auf Ihrem Gerät verschlüsselt; um ihn zu \
                      entschlüsseln, müssten sich beliebige {count} dieser Organisationen zusammentun: {}.",
    secret_from_all: "Diese Abstimmung ist geheim. Ihr Stimmzettel wird auf Ihrem Gerät verschlüsselt; um ihn zu \
                      entschlüsseln, müssten sich alle diese Organisationen zusammentun: {}.",
    secret: "Diese Abstimmung ist geheim. Ihr Stimmzettel wird auf Ihrem Gerät verschlüsselt; um ihn zu \
             entschlüsseln, müssten sich mehrere Organisationen zusammentun. Die Abstimmungsseite nennt sie.",
    contact: "Hilfe erhalten Sie hier: {}",
    no_contact: "Hilfe erhalten Sie bei der Wahlleitung.",
    scan: "Um Ihren Stimmzettel zu öffnen, scannen Sie diesen QR-Code mit der Kamera Ihres Telefons.",
    or_type: "Oder rufen Sie diese Adresse auf:",
    your_code: "und geben Sie Ihren persönlichen Code ein:",
    personal_letter: "Dieser Brief ist persönlich. Geben Sie ihn nicht weiter, auch nicht als Foto: Wer den Code \
                      hat, kann in Ihrem Namen abstimmen.",
    weekdays: ["Montag", "Dienstag", "Mittwoch", "Donnerstag", "Freitag", "Samstag", "Sonntag"],
    months: [
        "Januar",
        "Februar",
        "März",
        "April",
        "Mai",
        "Juni",
        "Juli",
        "August",
        "September",
        "Oktober",
        "November",
        "Dezember",
    ],
    first_of_month: "1",
    date: "{weekday}, {day}. {month} {year}, {time} Uhr",
};

const SPANISH: Words = Words {
    code: "es",
    invitation_subject: "Su invitación para votar: {}",
    reminder_subject: "Recordatorio para votar: {}",
    lost_subject: "Su enlace para votar: {}",
    test_subject: "[Prueba] {}",
    greeting: "Hola:",
    greeting_by_name: "Hola, {}:",
    invitation: "Le invitamos a participar en la votación «{}».",
    reminder: "Todavía puede participar en la votación «{}». Al preparar este recordatorio no había llegado ninguna \
               papeleta con su enlace.",
    lost: "Alguien ha pedido que se le reenvíe su enlace para la votación «{}». Si no fue usted, puede ignorar este \
           mensaje.",
    test: "Esto es una prueba. Este mensaje no contiene ningún enlace personal y nadie puede votar con él.",
    replaces: "Esto sustituye a cualquier enlace o código anterior. Un voto emitido con ellos no cuenta: vote con el \
               nuevo enlace aunque ya haya votado.",
    your_link: "Su enlace personal:",
    button: "Abrir su papeleta",
    personal: "Este enlace es personal. No reenvíe este mensaje: quien tenga el enlace puede votar en su nombre.",
    personal_with_sign_in: "Este enlace es personal: no reenvíe este mensaje. Para votar, también tendrá que \
                            iniciar sesión con su propia cuenta.",
    letter_with_sign_in: "Esta carta es personal: no la entregue a nadie. Para votar, también tendrá que \
                          iniciar sesión con su propia cuenta.",
    opening_casts_nothing: "Abrir el enlace no emite ningún voto. Puede cambiar su voto hasta el cierre de la \
                            votación, y solo cuenta su última papeleta.",
    starts: "Inicio de la votación: {}",
    ends: "Cierre de la votación: {}",
    no_end: "Todavía no se ha fijado el cierre de la votación.",
    early_close: "Los responsables de la votación pueden cerrarla en cualquier momento, así que no espere demasiado.",
    close_when_all_voted: "La votación puede cerrarse en cuanto haya votado todo el mundo.",
    not_secret: "Esta votación no es secreta: sus responsables pueden averiguar qué ha votado usted.",
    secret_from_any: "Este voto es secreto. Se cifra en su dispositivo, y para descifrarlo tendrían que ponerse de \
                      acuerdo {count} cualesquiera de estas organizaciones: {}.",
    secret_from_all: "Este voto es secreto. Se cifra en su dispositivo, y para descifrarlo tendrían que ponerse de \
                      acuerdo todas estas organizaciones: {}.",
    secret: "Este voto es secreto. Se cifra en su dispositivo, y para descifrarlo tendrían que ponerse de \
             acuerdo varias organizaciones. La página de votación las nombra.",
    contact: "Si necesita ayuda, contacte con: {}",
    no_contact: "Si necesita ayuda, diríjase a los responsables de la votación.",
    scan: "Para abrir su papeleta, escanee este código QR con la cámara de su teléfono.",
    or_type: "O vaya a esta dirección:",
    your_code: "y escriba su código personal:",
    personal_letter: "Esta carta es personal. No la entregue a nadie ni comparta fotos de ella: quien tenga el \
                      código puede votar en su nombre.",
    weekdays: ["lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo"],
    months: [
        "enero",
        "febrero",
        "marzo",
        "abril",
        "mayo",
        "junio",
        "julio",
        "agosto",
        "septiembre",
        "octubre",
        "noviembre",
        "diciembre",
    ],
    first_of_month: "1",
    date: "{weekday}, {day} de {month} de {year}, {time}",
};
