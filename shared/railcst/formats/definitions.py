"""What each figure means, in the terms of Article 3 and the Railway Safety Directive."""

_PERSONS = {
    "passengers": "Passengers",
    "employees": "People on duty in railway work, contractors and train crews included,",
    "level_crossing_users": "People using a level crossing, on foot or by any vehicle,",
    "unauthorised_persons": "People on railway premises where that is forbidden, "
    "level crossing users aside,",
    "others": "People in none of the other categories",
    "total": "All people, those of unknown category included,",
}
_HARMS = {
    "killed": "who died within 30 days of a significant accident. Suicides do not count.",
    "seriously_injured": "who spent over 24 hours in hospital after a significant accident. "
    "Attempted suicides do not count.",
}
DEFINITIONS = {
    "state": "The country's two-letter code or its name.",
    "year": "The calendar year of the figures.",
    "date": "The day of the accident. A row of zeros says that its period had none.",
    **{f"{p}_{h}": f"{who} {what}" for p, who in _PERSONS.items() for h, what in _HARMS.items()},
    "accidents": "All significant accidents.",
    "level_crossing_accidents": "Significant accidents at level crossings.",
    "rolling_stock_accidents": "Significant accidents to persons by rolling stock in motion.",
    "train_km": "Kilometres run by all trains on the state's territory. Plain km, not millions.",
    "passenger_train_km": "Kilometres run by passenger trains on the state's territory. Plain km.",
    "passenger_km": "Kilometres travelled by passengers on the state's territory. Plain km.",
    "level_crossings": "The number of level crossings.",
    "track_km": "The length of the network in km, counting every track of a line.",
    "network": "Empty for the main network. Others (Article 2) are kept but not counted.",
}
