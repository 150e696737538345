version: "0.2.0"
description: Shock or no shock from one ECG lead, in integer C99. Not a certified medical device.
tags: [ecg, aed, fibrillation]
dependencies:
  idf: ">=5.0"
