"""A tracing compiler from Python functions to vector machine code, on LLVM. See docs/compiler.md."""
