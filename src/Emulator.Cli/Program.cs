using System.CommandLine;
using Emulator.Cli;
using Emulator.Cli.Commands;

RootCommand root = new("Emulates MPLS protection: routers flood, signal and fail over, and probes measure what was lost.")
{
    RunCommand.Create(),
    ServeCommand.Create(),
    NewCommand.Create(),
    SweepCommand.Create(),
    CheckCommand.Create(),
    SequenceCommand.Create(),
    InspectCommand.Create(),
    PlanCommand.Create(),
    DimensionCommand.Create(),
    CompareCommand.Create(),
    StudyCommand.Create(),
    SchemesCommand.Create(),
    LoadCommand.Create(),
    FlowsCommand.Create(),
    ValidateCommand.Create(),
    GenerateCommand.Create(),
    ImportCommand.Create(),
    ExportCommand.Create(),
    UpCommand.Create(),
    DownCommand.Create(),
    ShowCommand.Create(),
    FaultCommands.Fail(),
    FaultCommands.Repair(),
    MaintenanceCommands.Drain(),
    MaintenanceCommands.Undrain(),
    MaintenanceCommands.Change(),
    TunnelCommand.Create(),
    LspTestCommands.Ping(),
    LspTestCommands.Trace(),
    DaemonCommand.Create(),
    DoctorCommand.Create(),
    CalibrateCommand.Create(),
    BenchCommand.Create(),
    SchemaCommand.Create(),
    CompletionCommand.Create(),
};

return await Exit.RunAsync(root, args);
