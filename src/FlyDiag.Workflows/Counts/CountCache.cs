using System.Collections.Concurrent;
using System.Text.Json;
using FlyDiag.Counting.Launching;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Counts;

/// <summary>The counting launches of clean commits and releases, each with results up to some case.</summary>
internal sealed class CountCache
{
    private const int FilesKept = 100;

    /// <summary>Launches that disagree by more are not kept, so that the next command tries again.</summary>
    private const double Steady = ComparisonOptions.UsualCountThreshold / 2;

    /// <summary>Another build of the harness may play or count a case in another way.</summary>
    private static readonly Guid[] Harness =
    [
        typeof(WorkCounter).Module.ModuleVersionId,
        typeof(Subject).Module.ModuleVersionId,
    ];

    private static readonly JsonSerializerOptions Json = new()
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly ConcurrentDictionary<string, List<IReadOnlyList<CountedCase>>> ofThisCommand = [];

    private static string Folder => UserCache.PathOf("counts");

    /// <summary>A case's count depends a little on those before it, so the key has them all.</summary>
    public static string KeyOf(string revision, Subject subject, string counter, IEnumerable<Case> cases) =>
        Fingerprints.Of(
            Harness,
            revision,
            counter,
            subject.Command,
            subject.WorkingDirectory,
            cases.Select(measured => measured.Name + measured.FingerprintFor(subject.Fingerprint))
        );

    public List<IReadOnlyList<CountedCase>>? OfThisCommand(string key) => ofThisCommand.GetValueOrDefault(key);

    /// <summary>Null for a file that is missing or damaged.</summary>
    public static List<IReadOnlyList<CountedCase>>? OfEarlierCommand(string key, IReadOnlyList<Case> cases)
    {
        try
        {
            var launches = JsonSerializer.Deserialize<List<IReadOnlyList<CountedCase>>>(
                File.ReadAllBytes(PathOf(key)),
                Json
            );
            File.SetLastWriteTimeUtc(PathOf(key), DateTime.UtcNow);
            return launches?.TrueForAll(IsWhole) == true && IsSteady(launches) ? launches : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }

        bool IsWhole(IReadOnlyList<CountedCase>? launch) =>
            launch is not null
            && launch.Select(one => one?.Case).SequenceEqual(cases.Take(launch.Count).Select(one => one.Name))
            && launch.All(one =>
                !one.Samples.Contains(null)
                && !one.Flags.Contains(null)
                && !one.UncountedFunctions.Contains(null)
                && !one.Functions.Contains(null)
                && HasEachFunctionOnce(one)
            );
    }

    private static bool HasEachFunctionOnce(CountedCase counted)
    {
        var ids = counted
            .Functions.DistinctBy(function => function.Function)
            .Select(function => function.Id)
            .ToHashSet();
        return ids.Count == counted.Functions.Count
            && (counted.Stacks ?? []).All(stack =>
                stack is { Functions.Count: > 0 } && ids.IsSupersetOf(stack.Functions)
            );
    }

    public void Keep(string key, List<IReadOnlyList<CountedCase>> launches)
    {
        ofThisCommand[key] = [.. launches];
        try
        {
            File.Delete(PathOf(key));
            if (IsSteady(launches))
            {
                AtomicFile.Write(PathOf(key), JsonSerializer.SerializeToUtf8Bytes(launches, Json));
                var newestFirst = Directory.GetFiles(Folder, "*.json").OrderByDescending(File.GetLastWriteTimeUtc);
                newestFirst.Skip(FilesKept).ToList().ForEach(File.Delete);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The next command counts again.
        }
    }

    private static string PathOf(string key) => Path.Combine(Directory.CreateDirectory(Folder).FullName, $"{key}.json");

    private static bool IsSteady(List<IReadOnlyList<CountedCase>> launches) =>
        launches.Count > 0
        && launches
            .SelectMany(launch => launch)
            .GroupBy(one => one.Case, one => one.Samples.Sum(sample => (double)sample.Work))
            .All(works => works.Min() > 0 && works.Max() <= works.Min() * (1 + Steady));
}
