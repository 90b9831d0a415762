// SPDX-License-Identifier: LGPL-2.1-or-later
#include "filter/base.h"

#include <gst/video/video.h>

#include <atomic>
#include <utility>

#include "filter/config_latch.h"
#include "filter/live_change.h"
#include "filter/metas.h"
#include "filter/negotiation.h"
#include "filter/source_shift.h"
#include "filter/workers.h"
#include "glue/bayer2rgb_guard.h"
#include "glue/gap.h"
#include "glue/input_doubts.h"
#include "glue/pool.h"
#include "glue/report.h"
#include "glue/stream_time.h"
#include "glue/upstream_queries.h"

namespace bayerpacked {

struct FilterState {
  ConfigLatch configs;
  GstDebugCategory* category = nullptr;

  // The input's depth and whether it is unpacked, for queries from any thread.
  std::atomic<unsigned> depth = 0;
  std::atomic<bool> takes_plain = false;

  // Only the streaming thread uses these.
  ElementStatus status;
  std::optional<raw::Frame> frame;
  std::unique_ptr<Converter> converter;
  HeldSetting held;
  bool holds_a_setting = false;
  InputDoubts doubts;
  bool must_choose_output = true;     // the input or the settings changed after the last choice
  std::optional<raw::Frame> trimmed;  // the output whose last column is dropped for a bayer2rgb
  bool warned_of_trim = false;
  std::string last_remark;
};

namespace {

FilterState& state_of(gpointer filter) { return *static_cast<GstBayerFilter*>(filter)->state; }

GstBaseTransformClass& parent() {
  static auto* klass =
      static_cast<GstBaseTransformClass*>(g_type_class_peek(GST_TYPE_BASE_TRANSFORM));
  return *klass;
}

// Null while nothing is linked.
Ref<GstCaps> upstream_caps(GstPad* sink, GstCaps* wanted) {
  if (wanted != nullptr)
    return adopt(gst_caps_ref(wanted));
  return adopt(gst_pad_is_linked(sink) ? gst_pad_peer_query_caps(sink, nullptr) : nullptr);
}

GstCaps* transform_caps(GstBaseTransform* filter, GstPadDirection direction, GstCaps* caps,
                        GstCaps* wanted) {
  Ref<GstCaps> result = guarded(filter, adopt(gst_caps_new_empty()), [&] {
    const SharedConfig config = state_of(filter).configs.in_force();
    // A mistyped format must still link, or nobody would see the error that starting gives.
    if (!config->input.format_fault.empty())
      return adopt(gst_pad_get_pad_template_caps(direction == GST_PAD_SINK ? filter->srcpad
                                                                           : filter->sinkpad));
    const Negotiation negotiation(*config);
    return direction == GST_PAD_SINK
               ? negotiation.to_output(caps)
               : negotiation.to_input(caps, upstream_caps(filter->sinkpad, wanted).get());
  });
  if (wanted != nullptr)
    return gst_caps_intersect_full(wanted, result.get(), GST_CAPS_INTERSECT_FIRST);
  return result.release();
}

std::optional<raw::Frame> bayer_frame_of(const GstCaps* caps) {
  if (gst_caps_is_empty(caps) ||
      !gst_structure_has_name(gst_caps_get_structure(caps, 0), kBayerMedia))
    return std::nullopt;
  return frame_of(gst_caps_get_structure(caps, 0));
}

// A size that is being trimmed stays so, whichever branches come and go.
void guard_bayer2rgb(GstBaseTransform* filter, GstCaps* output) {
  FilterState& state = state_of(filter);
  const std::optional<raw::Frame> before = std::exchange(state.trimmed, std::nullopt);
  const std::optional<raw::Frame> bayer = bayer_frame_of(output);
  if (!bayer)
    return;
  const raw::Frame& frame = *bayer;
  if (before != frame && !should_trim_for_bayer2rgb(filter->srcpad, frame)) {
    check_bayer2rgb_survives(filter->srcpad, frame);
    return;
  }
  state.trimmed = frame;
  gst_caps_set_simple(output, "width", G_TYPE_INT, static_cast<int>(frame.width - 1), nullptr);
  if (!std::exchange(state.warned_of_trim, true)) {
    warn(filter, "bayer2rgb would crash on ", frame.description(),
         ", since its width is odd, so it gets ", frame.width - 1,
         " columns. To choose for yourself, crop to an even width");
  }
}

Ref<GstCaps> choose_output(GstBaseTransform* filter, GstCaps* input, GstCaps* offered) {
  FilterState& state = state_of(filter);
  Ref<GstCaps> output = state.must_choose_output ? nullptr : caps_to_keep(filter->srcpad);
  if (output && state.trimmed)
    return output;
  if (output)
    output.reset(gst_caps_make_writable(output.release()));
  else
    output = Negotiation(*state.configs.in_force()).choose_output(input, offered, filter->srcpad);
  guard_bayer2rgb(filter, output.get());
  return output;
}

GstCaps* fixate_caps(GstBaseTransform* filter, GstPadDirection /*direction*/, GstCaps* input,
                     GstCaps* offered) {
  const Ref<GstCaps> owned = adopt(offered);
  const auto choose = [&] {
    FilterState& state = state_of(filter);
    Ref<GstCaps> output = choose_output(filter, input, offered);
    if (gst_caps_is_empty(output.get()))
      return output;
    state.must_choose_output = false;
    const std::string remark = state.configs.in_force()->remark_on(
        gst_caps_get_structure(output.get(), 0), filter->srcpad);
    if (!remark.empty() && std::exchange(state.last_remark, remark) != remark)
      warn(filter, remark);
    return output;
  };
  return guarded(filter, adopt(gst_caps_new_empty()), choose).release();
}

gboolean set_caps(GstBaseTransform* filter, GstCaps* /*input*/, GstCaps* /*output*/) {
  state_of(filter).converter.reset();
  return TRUE;
}

// A warning, since an application may yet mend it; if not, upstream posts not-negotiated.
void explain_refusal(GstBaseTransform* filter, GstCaps* input) {
  const Ref<GstCaps> possible = adopt(transform_caps(filter, GST_PAD_SINK, input, nullptr));
  if (!gst_caps_is_empty(adopt(gst_pad_peer_query_caps(filter->srcpad, possible.get())).get()))
    return;
  // By OutputKind.
  constexpr std::array kAdvice{
      ". Bayer needs bayer2rgb before ordinary video elements, and grey must not have it",
      ". For other formats or sizes, put videoconvert or videoscale next",
      ". These are whole files, for an element such as multifilesink"};
  warn(filter, "Downstream accepts none of ", summary_of(possible.get()),
       kAdvice.at(static_cast<size_t>(state_of(filter).configs.in_force()->output_kind())));
}

// Failed negotiation carries no explanation, so input that cannot work is turned down before it.
void latch(FilterState& state, const SharedConfig& config, const GstCaps* caps) {
  state.converter.reset();
  state.must_choose_output = true;
  const Input input(caps, config->input);
  config->check_input(input);
  state.depth = input.frame().format.layout->depth;
  state.takes_plain = input.frame().format.layout->is_plain();
  // What was measured of another camera says nothing about this one.
  if (std::exchange(state.frame, input.frame()) != input.frame())
    config->reset();
  state.configs.latch(config);
}

raw::Crop with_trim(const FilterState& state, raw::Crop crop) {
  crop.right += state.trimmed ? 1 : 0;
  return crop;
}

// Puts the properties' values in force, for new caps or else before `buffer`. Returns whether the
// output caps may have changed.
bool take_settings(GstBaseTransform* filter, const GstCaps* caps, GstBuffer* buffer) {
  FilterState& state = state_of(filter);
  const bool is_new = state.configs.has_changed() || state.holds_a_setting;
  const SharedConfig before = state.configs.in_force();
  LiveChange change{state.configs.take_wanted(), std::nullopt};
  const bool has_new_input = buffer == nullptr;
  if (state.status.is_playing && is_new)
    change = take_what_fits(*change.config,
                            {*before, caps, has_new_input, buffer, filter->srcpad, state.trimmed});
  const SharedConfig config = std::move(change.config);
  const bool pans = !has_new_input && state.status.is_playing && state.converter &&
                    is_pan(*before, *config, *state.frame);
  try {
    if (pans) {
      state.converter->pan(with_trim(state, config->input.crop));
      state.configs.latch(config);
    } else {
      latch(state, config, caps);
    }
  } catch (...) {
    // No frame passes until the settings are mended.
    state.configs.retry();
    throw;
  }
  state.holds_a_setting = change.fault.has_value();
  if (change.fault)
    state.held.hold(GST_ELEMENT(filter), *change.fault);
  else
    state.held.release();
  return !pans;
}

gboolean sink_event(GstBaseTransform* filter, GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP ||
      GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START)
    attempt(filter, [&] { state_of(filter).configs.in_force()->start_afresh(); });
  if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS)
    return parent().sink_event(filter, event);
  const Ref<GstEvent> owned = adopt(event);
  return guarded(filter, FALSE, [&] {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    take_settings(filter, caps, nullptr);
    state_of(filter).doubts = {};
    const gboolean negotiated = parent().sink_event(filter, gst_event_ref(event));
    if (!negotiated)
      explain_refusal(filter, caps);
    return negotiated;
  });
}

gboolean query(GstBaseTransform* filter, GstPadDirection direction, GstQuery* asked) {
  if (direction != GST_PAD_SRC || !is_depth_query(asked))
    return parent().query(filter, direction, asked);
  const FilterState& state = state_of(filter);
  // Plain input may have been widened or narrowed before.
  const std::optional<unsigned> earlier =
      state.takes_plain ? upstream_depth(filter->sinkpad) : std::nullopt;
  answer_depth_query(asked, earlier.value_or(state.depth));
  return TRUE;
}

gboolean decide_allocation(GstBaseTransform* filter, GstQuery* query) {
  return attempt(filter,
                 [&] {
                   state_of(filter).configs.in_force()->choose_pool(query,
                                                                    state_of(filter).frame.value());
                 }) &&
         parent().decide_allocation(filter, query);
}

gboolean propose_allocation(GstBaseTransform* filter, GstQuery* decided, GstQuery* query) {
  if (decided != nullptr)
    parent().propose_allocation(filter, decided, query);
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  return TRUE;
}

void before_transform(GstBaseTransform* filter, GstBuffer* buffer) {
  if (const std::optional<GstClockTime> time = stream_time_of(buffer, filter->segment))
    gst_object_sync_values(GST_OBJECT(filter), *time);
}

void apply_changes(GstBaseTransform* filter, GstBuffer* buffer) {
  const Ref<GstCaps> caps = adopt(gst_pad_get_current_caps(filter->sinkpad));
  if (!caps && !GST_PAD_IS_FLUSHING(filter->sinkpad))
    throw raw::Error("The input has no caps. For a file or a pipe, put bayerpackedparse first");
  const FilterState& state = state_of(filter);
  // Downstream may have changed its mind about a setting that is being held back.
  const bool is_due = state.configs.has_changed() ||
                      (state.holds_a_setting && gst_pad_needs_reconfigure(filter->srcpad));
  if (caps && is_due && !is_empty_gap(buffer) && take_settings(filter, caps.get(), buffer))
    gst_base_transform_reconfigure_src(filter);
}

GstFlowReturn submit_input_buffer(GstBaseTransform* filter, gboolean discont, GstBuffer* buffer) {
  if (!attempt(filter, [&] { apply_changes(filter, buffer); })) {
    gst_buffer_unref(buffer);
    return GST_FLOW_ERROR;
  }
  if (forward_gap(filter, buffer)) {
    gst_buffer_unref(buffer);
    return GST_FLOW_OK;
  }
  return parent().submit_input_buffer(filter, discont, buffer);
}

// False when a pad has lost its caps, as it does while the element stops.
bool ensure_converter(GstBaseTransform* filter) {
  FilterState& state = state_of(filter);
  if (state.converter)
    return true;
  const Ref<GstCaps> input = adopt(gst_pad_get_current_caps(filter->sinkpad));
  const Ref<GstCaps> output = adopt(gst_pad_get_current_caps(filter->srcpad));
  if (!input || !output)
    return false;
  const SharedConfig config = state.configs.in_force();
  InputSettings settings = after_source_shift(config->input, filter->sinkpad, input.get());
  settings.crop = with_trim(state, settings.crop);
  state.converter = config->make_converter(
      {state.status, Input(input.get(), settings), output.get(), threads_for(config->threads)});
  GST_CAT_INFO_OBJECT(state.category, filter, "%s", state.converter->description().c_str());
  return true;
}

// The route depends on each buffer's stride and owners, so it is chosen here and not with the caps.
// The pool, which allocates, is not touched until the input is known to hold a frame.
GstFlowReturn prepare_output_buffer(GstBaseTransform* filter, GstBuffer* input,
                                    GstBuffer** output) {
  return guarded(filter, GST_FLOW_ERROR, [&] {
    if (!ensure_converter(filter))
      return GST_PAD_IS_FLUSHING(filter->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
    Converter& converter = *state_of(filter).converter;
    const Route route = converter.accept(input);
    state_of(filter).doubts.examine(filter->sinkpad, converter.input(), converter.rows(), input);
    if (route == Route::copy) {
      check_pool_can_start(filter);
      return parent().prepare_output_buffer(filter, input, output);
    }
    if (route == Route::in_place)
      gst_base_transform_set_in_place(filter, TRUE);
    *output = input;
    return GST_FLOW_OK;
  });
}

template <typename Body>
GstFlowReturn convert(GstBaseTransform* filter, const Body& body) {
  return guarded(filter, GST_FLOW_ERROR, [&] {
    body();
    state_of(filter).status.is_playing = true;
    return GST_FLOW_OK;
  });
}

GstFlowReturn transform(GstBaseTransform* filter, GstBuffer* input, GstBuffer* output) {
  FilterState& state = state_of(filter);
  GST_CAT_LOG_OBJECT(state.category, filter, "%s", input == output ? "passthrough" : "transform");
  return convert(filter, [&] {
    if (input != output)
      state.converter->convert(input, output);
  });
}

GstFlowReturn transform_ip(GstBaseTransform* filter, GstBuffer* buffer) {
  FilterState& state = state_of(filter);
  GST_CAT_LOG_OBJECT(state.category, filter, "transform_ip");
  // If in-place mode stayed on, it would make the base class drop the pool at the next negotiation.
  gst_base_transform_set_in_place(filter, FALSE);
  return convert(filter, [&] { state.converter->convert_in_place(buffer); });
}

gboolean transform_meta(GstBaseTransform* filter, GstBuffer* /*output*/, GstMeta* meta,
                        GstBuffer* /*input*/) {
  return still_holds(meta, state_of(filter).converter->keeps_size());
}

gboolean start(GstBaseTransform* filter) {
  return attempt(filter, [&] {
    const SharedConfig config = state_of(filter).configs.in_force();
    config->input.check();
    config->check();
  });
}

gboolean stop(GstBaseTransform* filter) {
  FilterState& state = state_of(filter);
  state.converter.reset();
  state.configs.latch(nullptr);
  state.status.is_playing = state.holds_a_setting = state.warned_of_trim = false;
  state.trimmed.reset();
  state.last_remark.clear();
  state.held.release();
  state.configs.in_force()->reset();
  return TRUE;
}

void finalize(GObject* filter) {
  delete &state_of(filter);
  G_OBJECT_CLASS(&parent())->finalize(filter);
}

void class_init(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GstBaseTransformClass& base = *GST_BASE_TRANSFORM_CLASS(klass);
  base.transform_caps = transform_caps;
  base.fixate_caps = fixate_caps;
  base.set_caps = set_caps;
  base.query = query;
  base.sink_event = sink_event;
  base.decide_allocation = decide_allocation;
  base.propose_allocation = propose_allocation;
  base.before_transform = before_transform;
  base.submit_input_buffer = submit_input_buffer;
  base.prepare_output_buffer = prepare_output_buffer;
  base.transform = transform;
  base.transform_ip = transform_ip;
  base.transform_meta = transform_meta;
  base.start = start;
  base.stop = stop;
}

void instance_init(GTypeInstance* instance, gpointer /*klass*/) {
  auto* self = reinterpret_cast<GstBayerFilter*>(instance);
  self->state = new FilterState;
  self->state->status.element = GST_ELEMENT(self);
  // Or the base class would clear the GAP flag.
  gst_base_transform_set_gap_aware(&self->parent, TRUE);
}

}  // namespace

GType register_filter_base(const char* name) {
  const GType type = g_type_register_static_simple(
      GST_TYPE_BASE_TRANSFORM, g_intern_static_string(name), sizeof(GstBayerFilterClass),
      class_init, sizeof(GstBayerFilter), instance_init, G_TYPE_FLAG_ABSTRACT);
  gst_type_mark_as_plugin_api(type, GstPluginAPIFlags{});
  return type;
}

void filter_set_up(gpointer filter, std::unique_ptr<FilterConfig> config,
                   GstDebugCategory* category) {
  state_of(filter).configs.set_up(std::move(config));
  state_of(filter).category = category;
}

void filter_edit(gpointer filter, const std::function<bool(FilterConfig&)>& edit) {
  state_of(filter).configs.edit(edit);
}

}  // namespace bayerpacked
