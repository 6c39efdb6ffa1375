namespace FlyDiag.Results.Metrics;

/// <summary>
/// The time to the reply to a request that is sent with each edit. The metric has the request's name.
/// </summary>
internal sealed class ReplyTime(string name, string title) : MetricDefinition
{
    public override string Name => name;

    public override string Title => title;

    public override string Meaning => $"time from the change to the reply for {title.ToLowerInvariant()}";

    public override bool GatesByDefault => true;

    public override bool IsOptional => true;

    public override IEnumerable<Reading> ReadingsOf(LaunchSide side) =>
        ReadingPerSample(side, sample => sample.Reading(Column));
}
