// Shotcut's panel for the filter: a row for each entry of parameters.js.
import QtQuick 2.12
import QtQuick.Controls 2.12
import QtQuick.Layouts 1.12
import Shotcut.Controls 1.0 as Shotcut
import "parameters.js" as Table

Item {
    id: panel

    // The frame under the playhead, counted from the filter's first.
    readonly property int frame: Math.max(0, producer.position + producer.in - filter.in)

    // The controls listen to this, and read their values again.
    signal stale()

    function ofKind(kind) {
        return Table.all.filter(parameter => parameter.kind === kind);
    }

    width: 400
    height: rows.implicitHeight + 16
    onFrameChanged: stale()
    Component.onCompleted: {
        if (filter.isNew)
            ofKind("number").forEach(parameter => filter.set(parameter.key, parameter.usual));
        stale();
    }

    Connections {
        function onChanged() { panel.stale(); }
        function onPropertyChanged() { panel.stale(); }
        target: filter
    }

    component Caption: Label {
        text: modelData.label
        horizontalAlignment: Text.AlignRight
        Layout.preferredWidth: 80

        Shotcut.HoverTip { text: modelData.meaning }
    }

    ColumnLayout {
        id: rows

        anchors { left: parent.left; right: parent.right; top: parent.top; margins: 8 }

        Repeater {
            model: ofKind("menu")

            RowLayout {
                Caption {}

                Shotcut.ComboBox {
                    readonly property var parameter: modelData

                    function read() {
                        currentIndex = Math.max(0, parameter.items.findIndex(item => item.name === filter.get(parameter.key)));
                    }

                    model: parameter.items.map(item => item.label)
                    Layout.fillWidth: true
                    onActivated: filter.set(parameter.key, parameter.items[currentIndex].name)
                    Component.onCompleted: { panel.stale.connect(read); read(); }
                }
            }
        }

        Repeater {
            model: ofKind("text")

            RowLayout {
                Caption {}

                TextField {
                    // MLT takes a text with "=" for keyframes, so the text is stored as the one at frame 0.
                    function read() {
                        if (!activeFocus)
                            text = filter.get(modelData.key).replace(/^[\d:.]+="(.*)"$/, "$1");
                    }

                    selectByMouse: true
                    Layout.fillWidth: true
                    onEditingFinished: filter.set(modelData.key, text.includes("=") ? '0="' + text + '"' : text)
                    Component.onCompleted: { panel.stale.connect(read); read(); }
                }
            }
        }

        Repeater {
            model: ofKind("number")

            RowLayout {
                property bool isReading: true

                function read() {
                    isReading = true;
                    const isSet = filter.get(modelData.key) !== "";
                    slider.value = modelData.scale * (isSet ? filter.getDouble(modelData.key, frame) : modelData.usual);
                    keyed.checked = filter.keyframeCount(modelData.key) > 0;
                    isReading = false;
                }

                function write(share) {
                    if (keyed.checked)
                        filter.set(modelData.key, share, frame);
                    else
                        filter.set(modelData.key, share);
                }

                Component.onCompleted: { panel.stale.connect(read); read(); }

                Caption {}

                Shotcut.SliderSpinner {
                    id: slider

                    minimumValue: 0
                    maximumValue: modelData.scale
                    suffix: modelData.unit
                    onValueChanged: if (!isReading) write(value / modelData.scale)
                }

                Shotcut.UndoButton { onClicked: write(modelData.usual) }

                Shotcut.KeyframesButton {
                    id: keyed

                    onToggled: {
                        const share = slider.value / modelData.scale, wanted = checked;
                        filter.resetProperty(modelData.key);
                        checked = wanted;
                        write(share);
                    }
                }
            }
        }
    }
}
