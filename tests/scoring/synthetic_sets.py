"""Synthetic records in the layouts of cardially, chapman and cinc2017."""

import numpy as np
from scipy.signal import resample_poly

from shockable.records import synthetic

LEADS = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"]


def write_mat_record(folder, name, fs, leads, comments=""):
    """As PhysioNet stores both sets: 16-bit microvolts after 24 bytes of a MATLAB header."""
    folder.mkdir(parents=True, exist_ok=True)
    samples = np.rint(resample_poly(np.stack(list(leads.values()), 1) * 1.0, fs, 250))
    (folder / f"{name}.mat").write_bytes(bytes(24) + samples.astype("<i2").tobytes())
    lines = [f"{name} {len(leads)} {fs} {len(samples)}"]
    lines += [f"{name}.mat 16+24 1000/mV 16 0 0 0 0 {lead}" for lead in leads]
    (folder / f"{name}.hea").write_text("\n".join(lines) + "\n" + comments)
    return folder / name


def write_chapman(folder, name, diagnoses="426783006", fibrillating=None):
    leads = {
        lead: (synthetic.fibrillation if lead == fibrillating else synthetic.sinus)(10, seed)
        for seed, lead in enumerate(LEADS)
    }
    return write_mat_record(folder / "WFDBRecords/01/010", name, 500, leads, f"# Dx: {diagnoses}\n")


def write_cinc(folder, labels, seconds=25):
    for seed, name in enumerate(labels):
        write_mat_record(folder, name, 300, {"ECG": synthetic.sinus(seconds, seed)})
    (folder / "REFERENCE.csv").write_text("".join(f"{n},{c}\n" for n, c in labels.items()))
    return folder


def write_cardially(folder, name, millivolts=0.5):
    """A 4 Hz sine of this peak, at uneven times."""
    folder.mkdir(parents=True, exist_ok=True)
    seconds = np.sort(np.r_[0.01, np.random.default_rng(0).uniform(0.01, 8.97, 2000), 8.97])
    np.savetxt(folder / f"{name}.txt", np.c_[seconds, millivolts * np.sin(8 * np.pi * seconds)])
    return folder / f"{name}.txt"
