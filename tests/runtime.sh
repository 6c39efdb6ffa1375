# shellcheck shell=bash
# The runtime's settings for the build and the tests, never for a measurement. Numbers are hexadecimal.

# Hundreds of short-lived processes would spend most of their time being optimized.
export DOTNET_TieredCompilation=1
export DOTNET_TieredPGO=0
export DOTNET_TC_CallCountThreshold=1000
export DOTNET_EnableWriteXorExecute=0

# Their idle threads would spin, and take the cores from the others.
export DOTNET_ThreadPool_UnfairSemaphoreSpinLimit=0
export DOTNET_gcConcurrent=0

# 64 MB. The default follows the processor's cache, and can have the compiler collect all the time.
export DOTNET_GCgen0size=4000000
