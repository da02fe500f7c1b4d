"""The group of controls that is there only while a user's rules are."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QSizePolicy

from vicsek_gui.model.user_rules.defining.rule import GROUP
from vicsek_gui.model.user_rules.defining.rule_set import Rules
from vicsek_gui.window.controls.fold import Fold
from vicsek_gui.window.widgets.basic import column, cross_button, label, push_button, row, with_role
from vicsek_gui.window.widgets.tooltips import plain_tip


class RulesFold(Fold):
    """The panel puts the rules' sliders into it, above what it says of their file."""

    closeRequested = Signal()
    codeRequested = Signal()
    contentChanged = Signal()

    def __init__(self) -> None:
        super().__init__(GROUP)
        self._rules = Rules()
        self.names, self.error_label = label(role="muted", wrap=True), label(wrap=True)
        self.error_label.setObjectName("rule_fault")
        self.error_label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for text in (self.names, self.error_label):  # A long name or line must not widen the panel.
            policy = text.sizePolicy()
            policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
            text.setSizePolicy(policy)
        self._card = with_role(QFrame(), "warning")
        self._card.setLayout(column(self.error_label, margin=8))
        close = cross_button("close_rules", "Fly on without these rules")
        close.clicked.connect(self.closeRequested)
        self._code = push_button("show_code", "Code", "Read the file of these rules, or copy it")
        self._code.clicked.connect(self.codeRequested)
        line = row(self.names, self._code, close)
        line.setStretch(0, 1)
        self.rows.addLayout(line)
        self.rows.addWidget(self._card)
        self._card.hide()
        self._code.hide()

    @property
    def has_content(self) -> bool:
        return bool(self._rules or self.error_label.text())

    def show_rules(self, rules: Rules) -> None:
        if rules and not self._rules:
            self.button.setChecked(True)
        self._rules = rules
        by_file: dict[str, list[str]] = {}
        for rule in rules:
            by_file.setdefault(f"{rule.file.name}: " if rule.file else "", []).append(rule.name)
        self.names.setText("\n".join(file + ", ".join(names) for file, names in by_file.items()))
        helps = (f"{rule.name}: {rule.help}".removesuffix(": ") for rule in rules)
        self.names.setToolTip(plain_tip("\n".join(helps)))
        self._code.setVisible(any(rule.file for rule in rules))

    def show_error(self, text: str) -> None:
        """Show a text until it is replaced, to be read beside the editor. Empty text hides it."""
        if text != self.error_label.text():
            self.error_label.setText(text)
            self._card.setVisible(bool(text))
            self.button.setChecked(self.button.isChecked() or bool(text))
            self.contentChanged.emit()
