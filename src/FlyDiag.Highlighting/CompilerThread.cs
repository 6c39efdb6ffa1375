using FlyDiag.Input;

namespace FlyDiag.Highlighting;

/// <summary>
/// Runs work on a new thread whose stack is large enough for the compiler to recurse through the deepest file that <see
/// cref="Compiler.SourceLimits"/> allows.
/// </summary>
public static class CompilerThread
{
    /// <summary>The stack size. It only reserves address space, and memory is committed as the stack grows.</summary>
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
