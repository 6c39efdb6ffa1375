using FlyDiag.Results.Importing;
using FlyDiag.Results.Storage;

namespace FlyDiag.Results.Tests;

/// <summary>It weighs the heap, so no other test may run beside it.</summary>
[CollectionDefinition(nameof(LargeTableTests), DisableParallelization = true)]
[Collection(nameof(LargeTableTests))]
public sealed class LargeTableTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_table_of_short_rows_is_held_in_a_small_multiple_of_its_size()
    {
        const int rows = 100_000;
        var text = "commit,value\n" + string.Concat(Enumerable.Range(0, rows).Select(row => $"v,{1 + (row % 9)}.5\n"));
        var before = GC.GetTotalMemory(forceFullCollection: true);
        long held = 0;

        // The commit is looked up when the table and its results are both in memory.
        var defaults = new ImportDefaults(Runs.Commit(1), Runs.Machine)
        {
            FindCommit = _ =>
            {
                held = GC.GetTotalMemory(forceFullCollection: true) - before;
                return Task.FromResult(Runs.Commit(2));
            },
        };
        var result = (await CsvImport.ReadAsync("large.csv", text, defaults)).Single().Results.Single();

        Assert.Equal((rows, 5.5, 9.5), (result.Samples.Count, result.TotalMs.Median, result.Samples[8].TotalMs));
        Assert.InRange(held, text.Length, 20L * text.Length);
    }

    /// <summary>The ids are those that an earlier release gave this table.</summary>
    [Fact]
    public async Task A_table_keeps_the_id_under_which_it_was_stored()
    {
        var table = folder.Write(
            "a.csv",
            "commit,machine,name,value,first_ms\nv1,m,a,1.5,1\nv1,m,a,2.5,\nv1,m,é<b>,4,2\nv2,m,a,,"
        );
        var store = new RunStore(folder.PathOf("reports"), Assert.Fail);

        var imported = await Importer.ImportAsync(store, [table], new(Runs.Commit(1), Runs.Machine), default);

        Assert.Equal(["import-d00f99aff191", "import-f2fc51657e5e"], imported.Select(entry => entry.Run.Id));
    }
}
