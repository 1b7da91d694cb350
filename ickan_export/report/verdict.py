"""The findings in one sentence, which is never kinder than the worst of them."""

from dataclasses import dataclass

from ickan_export.report.findings.finding import Finding, Status

_HEADLINES: dict[Status, str] = {
    "failed": "Do not use this as it stands.",
    "caution": "Read the cautions before you use this law.",
    "not checked": "No fault was found, but not everything was checked.",
}


@dataclass(frozen=True)
class Verdict:
    status: Status
    headline: str
    detail: str
    findings: tuple[Finding, ...]

    def __str__(self) -> str:
        return f"{self.headline} {self.detail}"


def judge(findings: list[Finding]) -> Verdict:
    topics = {status: [one.topic.lower() for one in findings if one.status == status] for status in _HEADLINES}
    present = [status for status in _HEADLINES if topics[status]]
    if not present:
        detail = "That holds inside the trained region only."
        return Verdict("passed", "The checks below found no fault.", detail, tuple(findings))
    detail = " ".join(f"{status.capitalize()}: {', '.join(dict.fromkeys(topics[status]))}." for status in present)
    return Verdict(present[0], _HEADLINES[present[0]], detail, tuple(findings))
