"""The words of an MPX file in each language that MPXJ knows."""

from dataclasses import dataclass
from functools import cached_property

from riskxl.spreadsheet.cells.text import name_key


@dataclass(frozen=True)
class Language:
    """Lists of words, parted by commas, each in the order of the English one.

    A bar parts two spellings of one word.
    `marks` only help to tell the language: its heading for durations, its Yes and its No.
    """

    marks: str
    units: str
    links: str
    constraints: str

    @cached_property
    def english(self) -> dict[str, str]:
        """The English for each of its words, by `word_key`."""
        return {
            word_key(spelling): meaning.partition("|")[0]
            for kind in ("marks", "units", "links", "constraints")
            for word, meaning in zip(
                getattr(self, kind).split(","), getattr(ENGLISH, kind).split(","), strict=True
            )
            for spelling in word.split("|")
        }


def word_key(word: str) -> str:
    """A word without its case, accents and punctuation, but for the mark of a percentage."""
    return name_key(word) + "%" * ("%" in word)


ENGLISH = Language(
    "Duration,Yes,No",
    "m,h,d,w,mon,y|years,%,em,eh,ed,ew,emon,ey,e%",
    "FF,FS,SF,SS",
    "As Soon As Possible,As Late As Possible,Must Start On,Must Finish On,Start No Earlier Than,"
    "Start No Later Than,Finish No Earlier Than,Finish No Later Than",
)
LANGUAGES = (
    ENGLISH,
    Language(
        "Dauer,Ja,Nein",
        "m,h,t,w,mon,y,%,fm,fh,ft,fw,fmon,fy,f%",
        "EE,EA,AE,AA",
        "So früh wie möglich,So spät wie möglich,Muss anfangen am|Muß anfangen am,"
        "Muss enden am|Muß enden am,Anfang nicht früher als,Anfang nicht später als,"
        "Ende nicht früher als,Ende nicht später als",
    ),
    Language(
        "Durée,Oui,Non",
        "m,h,j,s,ms,a,%,me,he,je,se,mse,ae,e%",
        "FF,FD,DF,DD",
        "Dès que possible,Le plus tard possible,Doit commencer le,Doit finir le,"
        "Début au plus tôt le,Début au plus tard le,Fin au plus tôt le,Fin au plus tard le",
    ),
    Language(
        "Duración,Sí,No",
        "m,h,d,s,ms,a,%,em,eh,ed,es,ems,ea,e%",
        "FF,FC,CF,CC",
        "Lo antes posible,Lo más tarde posible,Debe comenzar el,Debe finalizar el,"
        "No comenzar antes del,No comenzar después del,No finalizar antes del,"
        "No finalizar después del",
    ),
    Language(
        "Duração,Sim,Não",
        "m,h,d,s,mes,a,%,em,eh,ed,es,emes,ea,e%",
        "TT,TI,IT,II",
        "O mais breve possível,O mais tarde possível,Deve iniciar em,Deve terminar em,"
        "Não iniciar antes de,Não iniciar depois de,Não terminar antes de,Não terminar depois de",
    ),
    Language(
        "Durata,Sì,No",
        "r,o,g,s,m,a,%,tr,to,tg,ts,tm,ta,t%",
        "FF,FS,SF,SS",
        "Appena possibile,Più tardi possibile,Deve cominciare il,Deve finire il,"
        "Non iniziare prima di,Non iniziare più tardi di,Finire non prima,Finire entro",
    ),
    Language(
        "Varaktighet,Ja,Nej",
        "m,t,d,w,mon,y,%,em,eh,ed,ew,emon,ey,e%",
        "FF|AA,FS|AS,SF|SA,SS",
        ENGLISH.constraints,
    ),
    Language(
        "Длительность,Да,Нет",
        "минута,час,день,неделя,месяц,год,%,каждую минуту,каждый час,каждый день,каждую неделю,"
        "каждый месяц,каждый год,каждый %",
        "КК,КН,НК,НН",
        "Как можно раньше,Как можно позже,Должен начаться,Должен закончиться,Начаться не раньше,"
        "Начаться не позже,Закончиться не раньше,Закончиться не позже",
    ),
    Language(
        "工期,是,否",
        ENGLISH.units,
        ENGLISH.links,
        "越早越好,越晚越好,必须开始于,必须完成于,不得早于...开始,不得晚于...开始,不得早于...完成,"
        "不得晚于...完成",
    ),
)
