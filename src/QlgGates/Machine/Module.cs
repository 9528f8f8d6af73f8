// Kernels write their stack buffers before reading them, and zeroing would show on small states.
[module: System.Runtime.CompilerServices.SkipLocalsInit]
