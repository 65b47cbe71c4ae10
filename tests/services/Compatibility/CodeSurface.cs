using System.CommandLine;
using System.CommandLine.Completions;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;
using Hhc.Infra.Districts;
using Hhc.Infra.Messaging;

namespace Hhc.Services.Tests.Compatibility;

/// <summary>The surfaces that are read from the built assemblies.</summary>
internal static partial class CodeSurface
{
    public static IEnumerable<Type> Events => typeof(DistrictEvent).Assembly.GetExportedTypes()
        .Where(type => type.IsSubclassOf(typeof(DistrictEvent)) && !type.IsAbstract)
        .OrderBy(type => type.Name, StringComparer.Ordinal);

    /// <summary>Each event's schema, under its exchange and the name of its type in the envelope.</summary>
    public static JsonObject EventSchemas()
    {
        var options = new JsonSerializerOptions(Payload.Options) { NumberHandling = JsonNumberHandling.Strict };
        var exporting = new JsonSchemaExporterOptions { TreatNullObliviousAsNonNullable = true };
        return new JsonObject(Events.Select(type => KeyValuePair.Create<string, JsonNode?>(
            $"{BusSetup.ExchangeOf(type)} {MassTransit.MessageUrn.ForTypeString(type)}",
            options.GetJsonSchemaAsNode(type, exporting))));
    }

    public static Surface OfCommands(IEnumerable<Command> commands)
    {
        var surface = new Surface();
        foreach (Command command in commands)
        {
            Add(surface, "hhc", command);
        }

        return surface;
    }

    /// <summary>The wire knows a field by its number, and generated code by its name.</summary>
    public static Surface OfGrpc(FileDescriptorProto file)
    {
        var surface = new Surface();
        foreach (ServiceDescriptorProto service in file.Service)
        {
            foreach (MethodDescriptorProto call in service.Method)
            {
                surface.Offer($"{file.Package}.{service.Name}/{call.Name} "
                    + $"({(call.ClientStreaming ? "stream " : "")}{call.InputType}) "
                    + $"returns ({(call.ServerStreaming ? "stream " : "")}{call.OutputType})");
            }
        }

        AddTypes(file.Package, file.MessageType, file.EnumType);
        return surface;

        void AddTypes(string scope, IEnumerable<DescriptorProto> messages, IEnumerable<EnumDescriptorProto> enums)
        {
            foreach (EnumDescriptorProto words in enums)
            {
                words.Value.ToList().ForEach(one => surface.Offer($"{scope}.{words.Name}.{one.Name} = {one.Number}"));
            }

            foreach (DescriptorProto message in messages)
            {
                AddTypes($"{scope}.{message.Name}", message.NestedType, message.EnumType);
                foreach (FieldDescriptorProto field in message.Field)
                {
                    string label = field.Label == FieldDescriptorProto.Types.Label.Repeated ? "repeated "
                        : field.HasOneofIndex ? "optional "
                        : "";
                    string type = field.HasTypeName ? field.TypeName : $"{field.Type}";
                    surface.Offer($"{scope}.{message.Name}.{field.Name} = {field.Number}: {label}{type}");
                }
            }
        }
    }

    /// <summary>What the public API analyzer lets through: members that a caller or an heir must now supply.</summary>
    public static Surface OfTypes(IEnumerable<Type> types)
    {
        var surface = new Surface();
        foreach (Type type in types)
        {
            surface.Offer(type.FullName!);
            foreach (MemberInfo member in type.GetMembers().Where(member =>
                member is MethodInfo { IsAbstract: true }
                || (member is not Type && member.IsDefined(typeof(RequiredMemberAttribute)))))
            {
                surface.Demand(type.FullName!, $"requires {member.Name}");
            }
        }

        return surface;
    }

    private static void Add(Surface surface, string parent, Command command)
    {
        string path = $"{parent} {command.Name}";
        command.Aliases.Prepend(command.Name).ToList().ForEach(name => surface.Offer($"{parent} {name}"));
        command.Subcommands.ToList().ForEach(inner => Add(surface, path, inner));
        foreach ((int index, Argument argument) in command.Arguments.Index())
        {
            AddValue(surface, $"{path} argument {index + 1}", argument.ValueType, argument.Arity);
            if (argument.Arity.MinimumNumberOfValues > 0 && !argument.HasDefaultValue)
            {
                surface.Demand(path, $"requires argument {index + 1}");
            }
        }

        foreach (Option option in command.Options)
        {
            string flag = $"{path} {option.Name}";
            AddValue(surface, flag, option.ValueType, option.Arity);
            option.Aliases.ToList().ForEach(alias => surface.Offer($"{flag} is also {alias}"));
            if (option.Required)
            {
                surface.Demand(path, $"requires {option.Name}");
            }

            if (option.Arity.MinimumNumberOfValues > 0)
            {
                surface.Demand(flag, "requires a value");
            }

            // Parsers keep their words and bounds to themselves, but name them when they refuse.
            string refusal = string.Join('\n', command.Parse([option.Name, "?"]).Errors.Select(one => one.Message));
            IEnumerable<string> words = OneOf().Match(refusal) is { Success: true } listed
                ? listed.Groups[1].Value.Split(", ")
                : option.GetCompletions(CompletionContext.Empty).Select(word => word.Label);
            words.ToList().ForEach(word => surface.Offer($"{flag} may be {word}"));
            if (Bounds().Match(refusal) is { Success: true } bounds)
            {
                surface.Demand(flag, bounds.Groups[1].Value);
            }
        }
    }

    private static void AddValue(Surface surface, string path, Type type, ArgumentArity arity)
    {
        surface.Offer(path);
        type = type.GetElementType() ?? Nullable.GetUnderlyingType(type) ?? type;
        surface.Offer($"{path} takes {(type.IsPrimitive ? type.Name : "text")}");
        if (arity.MaximumNumberOfValues > 1)
        {
            surface.Offer($"{path} may be repeated");
        }
    }

    [GeneratedRegex("takes one of (.*), not ")]
    private static partial Regex OneOf();

    [GeneratedRegex("number (from .*), not ")]
    private static partial Regex Bounds();
}
