"""From LLVM IR to an object file, for any target."""

from typing import Any

import llvmlite.binding as llvm


def object_code(text: str, machine: Any) -> bytes:
    """Optimise a module, given as text, and compile it. Fast math is off: it would move bits."""
    module = llvm.parse_assembly(text, llvm.create_context())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))
