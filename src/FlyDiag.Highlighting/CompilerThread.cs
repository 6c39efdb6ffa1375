using FlyDiag.Input;

namespace FlyDiag.Highlighting;

/// <summary>
/// Threads on which the compiler can recurse through the deepest file that <see cref="Compiler.SourceLimits"/> lets in.
/// </summary>
public static class CompilerThread
{
    /// <summary>Address space only: memory is taken as the stack grows.</summary>
    private const int StackBytes = 256 * Limits.Megabyte;

    public static Task RunAsync(Action work)
    {
        var task = new Task(work, TaskCreationOptions.RunContinuationsAsynchronously);
        new Thread(() => task.RunSynchronously(TaskScheduler.Default), StackBytes)
        {
            IsBackground = true,
            Name = "highlighting",
        }.Start();
        return task;
    }
}
