"""The names of months and weekdays, in English, German, French, Spanish and Dutch."""

_MONTHS = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
)
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miércoles jueves viernes sábado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
)


def month_number(word: str) -> int | None:
    """Return the month, from 1, that a lower-case word of at least three letters begins."""
    found = {index for names in _MONTHS for index in _begun_by(word, names)}
    return found.pop() + 1 if len(found) == 1 and len(word) >= 3 else None


def weekday_numbers(words: list[str]) -> list[int] | None:
    """Return each lower-case word's weekday, from 0 on Monday, if all are in one language."""
    for names in _WEEKDAYS:
        found = [_begun_by(word, names) for word in words]
        if all(len(days) == 1 for days in found):
            return [days[0] for days in found]
    return None


def _begun_by(word: str, names: str) -> list[int]:
    return [index for index, name in enumerate(names.split()) if name.startswith(word)]
