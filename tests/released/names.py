"""Prints the names that programs rely on, as lines of `subject: word word ...`.

With no argument it describes the plugin. With the path of the command, it describes that.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst

facts = defaultdict(set)


def describe_property(spec):
    words = {spec.value_type.fundamental.name}
    for flag, word in [(1, "readable"), (2, "writable"), (512, "controllable")]:
        words |= {word} if spec.flags & flag else set()
    if hasattr(spec, "maximum"):
        words.add(f"{spec.minimum}..{spec.maximum}")
    if hasattr(spec, "enum_class"):
        choices = spec.enum_class.__enum_values__.items()
        words |= {f"{choice.value_nick}={value}" for value, choice in choices}
        return words | {f"default={spec.default_value.value_nick}"}
    return words | {f"default={getattr(spec, 'default_value', None)}".replace(" ", "_")}


def describe_plugin():
    Gst.init(None)
    for factory in Gst.Registry.get().get_feature_list_by_plugin("rasterchip"):
        name, element = factory.get_name(), factory.create(None)
        facts[name] |= {
            f"pad:{pad.name_template}" for pad in factory.get_static_pad_templates()
        }
        facts[name] |= {
            f"signal:{signal}" for signal in GObject.signal_list_names(element)
        }
        # A chip's stages share its properties.
        owner = re.sub("(dec|drv|tg|if)$", "", name)
        for spec in element.list_properties():
            if spec.owner_type == element.__gtype__:
                facts[name].add(spec.name)
                facts[f"{owner} {spec.name}"] |= describe_property(spec)


def describe_command(*words):
    text = subprocess.check_output([*words, "--help"], text=True)
    subject = " ".join(["rasterchip", *words[1:]])
    facts[subject] |= set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))
    listed = re.search(r"Commands:\n(.*?)\n\n", text, re.DOTALL)
    for command in re.findall(r"^  (\w+)", listed[1] if listed else "", re.MULTILINE):
        if command != "help":
            describe_command(*words, command)


if len(sys.argv) > 1:
    describe_command(sys.argv[1])
    devices = json.loads(subprocess.check_output([sys.argv[1], "devices", "--json"]))
    facts["devices"] = {device["name"] for device in devices}
else:
    describe_plugin()
for subject, words in sorted(facts.items()):
    print(f"{subject}:", *sorted(words))
