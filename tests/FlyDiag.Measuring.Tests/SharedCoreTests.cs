using System.Diagnostics;
using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Sampling;

namespace FlyDiag.Measuring.Tests;

/// <summary>Alone, since the test's own process is confined, and other tests' servers would inherit that.</summary>
[CollectionDefinition(nameof(SharedCoreTests), DisableParallelization = true)]
[Collection(nameof(SharedCoreTests))]
public sealed class SharedCoreTests : Bench
{
    [SkippableFact]
    public void Both_subjects_get_one_core_and_the_harness_the_rest_until_the_case_ends()
    {
        Skip.If(Cores.Allowed.Count < 2, "There is no core to choose");
        using Process one = Process.Start("sleep", "300"),
            other = Process.Start("sleep", "300");
        try
        {
            using (var core = new SharedCore([new ProcessTree(one, "no tag"), new ProcessTree(other, "no tag")]))
            {
                core.Choose();

                var shared = Assert.Single(Cores.Of(one.Id));
                Assert.Equal([shared], Cores.Of(other.Id));
                Assert.Equal(Cores.Allowed.Except([shared]), Cores.Of(Environment.ProcessId));
            }

            Assert.All([one.Id, other.Id, Environment.ProcessId], id => Assert.Equal(Cores.Allowed, Cores.Of(id)));
        }
        finally
        {
            one.Kill();
            other.Kill();
        }
    }

    [Theory]
    [InlineData(true, 100, true)]
    [InlineData(true, 150, false)]
    [InlineData(false, 100, false)]
    public void Only_a_built_in_pipeline_that_leaves_other_cores_idle_is_confined(
        bool builtIn,
        int cpuMs,
        bool expected
    )
    {
        var subject = SubjectOf() with { IsReferenceCompiler = builtIn };

        Assert.Equal(expected, SharedCore.CanConfine(subject, cpuMs, totalMs: 100));
    }
}
