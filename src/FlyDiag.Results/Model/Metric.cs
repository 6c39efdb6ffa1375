namespace FlyDiag.Results.Model;

public enum Metric
{
    First,
    Total,
}
