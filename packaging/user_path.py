"""`user_path.py add|remove FOLDER`, on the user's PATH.

The installer cannot do this itself: its strings end at 1,024 characters, and a PATH may be longer.
"""

import sys
import winreg


def change_path(action: str, folder: str) -> None:
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            path, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            path, kind = "", winreg.REG_EXPAND_SZ
        entries = path.split(";") if path else []
        entries = [entry for entry in entries if entry.lower() != folder.lower()]
        if action == "add":
            # First, or the riskxl of an earlier `pip install` would answer in its place.
            entries.insert(0, folder)
        if entries:
            winreg.SetValueEx(key, "Path", 0, kind, ";".join(entries))
        elif path:
            winreg.DeleteValue(key, "Path")


if __name__ == "__main__":
    change_path(*sys.argv[1:])
