namespace FlyDiag.Results.Model;

/// <param name="Fingerprint">Equal for machines whose times may share a series.</param>
/// <param name="Name">A label that the user gave the machine; part of the fingerprint.</param>
public sealed record MachineInfo(
    string Fingerprint,
    string Cpu,
    int Cores,
    string Os,
    string Runtime,
    string? Name = null
);
