"""Writers of the exports' formats, which hold the synthetic recording and a made-up patient."""

import io
import json
from datetime import datetime, timedelta

import numpy as np
import pydicom
import scipy.io
from pydicom.dataset import Dataset, FileMetaDataset

from records.recordings import ecg_uv

PATIENT = "Quixote"


def zoll_header(seconds, powered_on_s=0):
    moment = datetime(2024, 2, 1) + timedelta(seconds=int(powered_on_s + seconds))
    return {"StdHdr": {"MsecTime": round(1000 * seconds), "DevDateTime": moment.isoformat()}}


def zoll_frame(seconds, microvolts, status=None, powered_on_s=0, fs=250):
    def waveform(wave_type, counts):
        frame = {"WaveType": wave_type, "SampleTime": 10**6 // fs, "FrameSize": len(counts)}
        frame |= {"UnpackedSamples": counts, "SampleStatus": status or [0] * len(counts)}
        return {"StatusVal": "Valid", "WaveRec": frame}

    counts = np.rint(0.4 * microvolts).astype(int)
    waveforms = [waveform(22, (counts // 2).tolist()), waveform(1, counts.tolist())]
    return {"ContinWaveRec": zoll_header(seconds, powered_on_s) | {"Waveform": waveforms}}


def zoll_frames(microvolts, start_s=100, powered_on_s=0):
    return [
        zoll_frame(start_s + at / 250, microvolts[at : at + 500], None, powered_on_s)
        for at in range(0, len(microvolts), 500)
    ]


def zoll(frames=None, compressions=(), shocks=(), **style):
    records = [{"PatientInfo": {"Name": f'{PATIENT} "}}]\\'}}]
    records += zoll_frames(ecg_uv()) if frames is None else frames
    records += [{"CprCompression": zoll_header(at)} for at in compressions]
    records += [{"DefibFireEvt": zoll_header(at)} for at in shocks]
    case = {"ZOLL": {"FullDisclosure": [{"FullDisclosureRecord": records}]}}
    return json.dumps(case, **style).encode()


def lifepak(pieces=None):
    """A piece is (start in seconds, rate, unit, values)."""

    def channel(name, start_s, fs, unit, values):
        data = ",".join("" if np.isnan(value) else f"{value:.4f}" for value in values)
        return (
            f"<RecordData><Channel>{name}</Channel><Waveforms><XValues>"
            f"<XOffset>00:{start_s // 60:02.0f}:{start_s % 60:08.5f}</XOffset>"
            f'<NumberOfSamples>{len(values)}</NumberOfSamples><SampleRate unit="Hz">{fs}'
            f'</SampleRate></XValues>\n<YValues unit="{unit}"><RealValue><Scale>1</Scale>'
            f"<Data>{data}</Data></RealValue></YValues></Waveforms></RecordData>\n"
        )

    channels = channel("Impedance", 0, 61, "Ohm", np.arange(99.0))
    channels += channel("II", 0, 250, "mV", np.sin(np.arange(5000.0)))
    for piece in pieces or [(100, 250, "mV", ecg_uv() / 1000)]:
        channels += channel("Paddles (Generic)", *piece)
    return (
        '<?xml version="1.0" encoding="Windows-1252"?>\n<ECGRecord>'
        f"<Comment>{PATIENT} Müller</Comment><Record>{channels}</Record></ECGRecord>"
    ).encode("cp1252")


def lifepak_log(compressions=(), shocks=()):
    events = [("ChestCompression", at) for at in compressions] + [("Defib", at) for at in shocks]
    body = "".join(
        f'<Event Type="{kind}"><ElapsedTime>PT{at // 60:.0f}M{at % 60}S</ElapsedTime></Event>'
        for kind, at in events
    )
    return f'<Report Type="CprEventLog" PatientID="{PATIENT}">{body}</Report>'.encode()


def aecg_set(microvolts, fs=500, head="20240201101500.000", scale=("2.5", "uV"), lead="II"):
    step_uv = float(scale[0]) * {"uV": 1, "mV": 1000}[scale[1]]
    digits = " ".join(str(round((value - 1000) / step_uv)) for value in microvolts)
    return (
        '<component><sequenceSet><component><sequence><code code="TIME_ABSOLUTE"/><value>'
        f'<head value="{head}"/><increment value="{1 / fs}" unit="s"/></value></sequence>'
        f'</component>\n<component><sequence><code code="MDC_ECG_LEAD_{lead}"/><value>'
        f'<origin value="1" unit="mV"/><scale value="{scale[0]}" unit="{scale[1]}"/>'
        f"<digits>{digits}</digits></value></sequence></component></sequenceSet></component>\n"
    )


def aecg(*sets):
    median = aecg_set(np.arange(600), lead="I")
    return (
        f'<?xml version="1.0"?>\n<AnnotatedECG xmlns="urn:hl7-org:v3"><name>{PATIENT}</name>'
        f"<component><series><derivation><derivedSeries>{median}</derivedSeries></derivation>"
        f"{''.join(sets) or aecg_set(ecg_uv(500))}</series></component></AnnotatedECG>"
    ).encode()


def dicom(microvolts=None, syntax=pydicom.uid.ExplicitVRLittleEndian):
    def item(**fields):
        dataset = Dataset()
        dataset.update(fields)
        return dataset

    def group(label, values):
        order = "<" if syntax.is_little_endian else ">"
        codes = np.nan_to_num(np.rint((values - 100) / 2.5), nan=-32768)
        channels = [
            item(
                ChannelSourceSequence=[item(CodeMeaning=name)],
                ChannelSensitivity="0.005",
                ChannelSensitivityCorrectionFactor="0.5",
                ChannelBaseline="0.1",
                ChannelSensitivityUnitsSequence=[item(CodeValue="mV")],
            )
            for name in ("Lead I (Einthoven)", "Lead aVR")
        ]
        return item(
            MultiplexGroupLabel=label,
            NumberOfWaveformChannels=2,
            NumberOfWaveformSamples=len(codes),
            SamplingFrequency="500",
            ChannelDefinitionSequence=channels,
            WaveformBitsAllocated=16,
            WaveformSampleInterpretation="SS",
            WaveformPaddingValue=np.array([-32768], f"{order}i2").tobytes(),
            WaveformData=np.c_[codes, codes // 2].astype(f"{order}i2").tobytes(),
        )

    rhythm = group("RHYTHM", ecg_uv(500) if microvolts is None else microvolts)
    dataset = item(PatientName=PATIENT, SOPInstanceUID="1.2.3")
    dataset.SOPClassUID = pydicom.uid.TwelveLeadECGWaveformStorage
    dataset.WaveformSequence = [group("MEDIAN BEAT", np.arange(600.0)), rhythm]
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = syntax
    return written(pydicom.dcmwrite, dataset, enforce_file_format=True)


def written(write, *arguments, **keywords):
    file = io.BytesIO()
    write(file, *arguments, **keywords)
    return file.getvalue()


def examples():
    """Each format, such that it needs no flag."""
    variables = {"ecg": ecg_uv(), "fs": 250, "units": "uV", "patient": PATIENT}
    table = np.rec.fromarrays([np.arange(5000) / 250, ecg_uv()], names="time_s,ecg_uV")
    return {
        "zoll": zoll(),
        "lifepak": lifepak(),
        "aecg": aecg(),
        "dicom": dicom(),
        "npy": written(np.save, table),
        "npz": written(np.savez, **variables),
        "mat": written(scipy.io.savemat, {"case": variables | {"notes": np.array([1, "a"], "O")}}),
        "mat7": written(scipy.io.savemat, variables, do_compression=True),
        "mat4": written(scipy.io.savemat, variables, format="4"),
    }
