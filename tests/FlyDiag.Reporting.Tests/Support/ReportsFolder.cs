using System.Xml.Linq;
using FlyDiag.Results.Storage;

namespace FlyDiag.Reporting.Tests.Support;

/// <summary>A scratch store of runs.</summary>
internal sealed class ReportsFolder : IDisposable
{
    public ReportsFolder(params IEnumerable<Run> runs)
    {
        Store = new RunStore(Scratch.PathOf("reports"), Warnings.Add);
        foreach (var run in runs)
        {
            Store.Save(run);
        }
    }

    public ScratchFolder Scratch { get; } = new();

    public RunStore Store { get; }

    public List<string> Warnings { get; } = [];

    public string Index => Report.IndexPath(Store);

    public string Page(int commit = 0) => Report.CommitPagePath(Store, MadeUp.Hash(commit));

    public string FileOf(string name, int commit = 0) => Path.Combine(Path.GetDirectoryName(Page(commit)), name);

    public string[] Charts(int commit = 0) =>
        [
            .. Directory
                .GetFiles(FileOf("", commit), "*.svg")
                .Select(Path.GetFileNameWithoutExtension)
                .Order(StringComparer.Ordinal),
        ];

    public ReportsFolder Update(int commit = 0)
    {
        Report.Update(Store, [MadeUp.Hash(commit)]);
        return this;
    }

    public static string[] TextOf(string svgPath) =>
        [
            .. XElement
                .Load(svgPath)
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(element => element.Value),
        ];

    /// <summary>No site that any test draws may have a dead link.</summary>
    public void Dispose()
    {
        var dead = Links.DeadIn(Scratch.Root).ToList();
        Scratch.Dispose();
        Assert.Empty(dead);
    }
}
