// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/filter/base.h"

#include <gst/video/video.h>

#include <atomic>

#include "bayerpacked/filter/metas.h"
#include "bayerpacked/filter/negotiation.h"
#include "bayerpacked/filter/raw_pass.h"
#include "glue/pool.h"
#include "glue/property.h"
#include "glue/report.h"

namespace bayerpacked {

// While frames flow, negotiation and conversion share one latched copy of the settings, which only
// the streaming thread replaces. So caps and pixels agree whenever a property changes.
class FilterState {
 public:
  FilterSettings wanted() const {
    const std::lock_guard lock(mutex_);
    return wanted_;
  }

  FilterSettings in_force() const {
    const std::lock_guard lock(mutex_);
    return latched_ ? *latched_ : wanted_;
  }

  void change(const std::function<void(FilterSettings&)>& edit) {
    const std::lock_guard lock(mutex_);
    FilterSettings edited = wanted_;
    edit(edited);
    // A controller sets its property for every frame.
    if (edited != wanted_)
      changed_ = true;
    wanted_ = std::move(edited);
  }

  [[nodiscard]] bool has_changed() const { return changed_; }

  // Settings that `check` throws for stay pending, so no frame passes until they are mended.
  void latch(const std::function<void(const FilterSettings&)>& check) {
    conversion.reset();
    const std::lock_guard lock(mutex_);
    check(wanted_);
    latched_ = wanted_;
    changed_ = false;
  }

  void unlatch() {
    conversion.reset();
    const std::lock_guard lock(mutex_);
    latched_.reset();
  }

  std::unique_ptr<Operation> operation;
  GstDebugCategory* category = nullptr;
  std::unique_ptr<Conversion> conversion;  // the streaming thread's

 private:
  mutable std::mutex mutex_;
  FilterSettings wanted_;
  std::optional<FilterSettings> latched_;
  std::atomic<bool> changed_ = false;
};

G_DEFINE_ABSTRACT_TYPE(GstBayerFilter, gst_bayer_filter, GST_TYPE_BASE_TRANSFORM)

namespace {

enum Property : guint { kThreads = 1 };

FilterState& state_of(gpointer filter) { return *static_cast<GstBayerFilter*>(filter)->state; }

GstBaseTransformClass& parent() { return *GST_BASE_TRANSFORM_CLASS(gst_bayer_filter_parent_class); }

void check_format_text(const FilterSettings& settings) {
  if (!settings.input_format_fault.empty())
    throw ResourceError(GST_RESOURCE_ERROR_SETTINGS, "input-format: ", settings.input_format_fault);
}

// Failed negotiation carries no explanation, so input that cannot work is turned down before it.
void latch_and_check(FilterState& state, const GstCaps* caps) {
  state.latch([caps](const FilterSettings& settings) {
    check_format_text(settings);
    const raw::Frame frame = Input(caps, settings.input).frame();
    raw::check_junk_bits(frame.format, settings.junk_bits);
    raw::cropped(frame, settings.crop, raw::layout_named("16le"));
  });
}

bool may_upstream_use_bpp(GstPad* sink, GstCaps* wanted) {
  if (wanted == nullptr && !gst_pad_is_linked(sink))
    return true;
  const Ref<GstCaps> theirs =
      adopt(wanted != nullptr ? gst_caps_ref(wanted) : gst_pad_peer_query_caps(sink, nullptr));
  for (guint i = 0; i < gst_caps_get_size(theirs.get()); i++) {
    if (gst_structure_has_field(gst_caps_get_structure(theirs.get(), i), "bpp"))
      return true;
  }
  return false;
}

GstCaps* transform_caps(GstBaseTransform* filter, GstPadDirection direction, GstCaps* caps,
                        GstCaps* wanted) {
  Ref<GstCaps> result = guarded(filter, adopt(gst_caps_new_empty()), [&] {
    const FilterSettings settings = state_of(filter).in_force();
    // A mistyped format must still link, or nobody would see the error that starting gives.
    if (!settings.input_format_fault.empty())
      return adopt(gst_pad_get_pad_template_caps(direction == GST_PAD_SINK ? filter->srcpad
                                                                           : filter->sinkpad));
    return Negotiation(*state_of(filter).operation, settings)
        .transform(direction, caps,
                   direction == GST_PAD_SRC && may_upstream_use_bpp(filter->sinkpad, wanted));
  });
  if (wanted != nullptr)
    return gst_caps_intersect_full(wanted, result.get(), GST_CAPS_INTERSECT_FIRST);
  return result.release();
}

GstCaps* fixate_caps(GstBaseTransform* filter, GstPadDirection /*direction*/, GstCaps* input,
                     GstCaps* offered) {
  const Ref<GstCaps> owned = adopt(offered);
  return guarded(filter, adopt(gst_caps_new_empty()),
                 [&] {
                   return Negotiation(*state_of(filter).operation, state_of(filter).in_force())
                       .choose_output(input, gst_pad_is_linked(filter->srcpad) ? offered : nullptr);
                 })
      .release();
}

gboolean set_caps(GstBaseTransform* filter, GstCaps* /*input*/, GstCaps* /*output*/) {
  state_of(filter).conversion.reset();
  return TRUE;
}

// A warning, since an application may yet mend it; if not, upstream posts not-negotiated.
void explain_refusal(GstBaseTransform* filter, GstCaps* input) {
  const Ref<GstCaps> possible = adopt(transform_caps(filter, GST_PAD_SINK, input, nullptr));
  if (!gst_caps_is_empty(adopt(gst_pad_peer_query_caps(filter->srcpad, possible.get())).get()))
    return;
  post(filter, GST_MESSAGE_WARNING,
       raw::Error(
           "Downstream accepts none of ", summary_of(possible.get()),
           ". Bayer needs bayer2rgb before ordinary video elements, and grey must not have it"));
}

gboolean sink_event(GstBaseTransform* filter, GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS)
    return parent().sink_event(filter, event);
  const Ref<GstEvent> owned = adopt(event);
  return guarded(filter, FALSE, [&] {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    latch_and_check(state_of(filter), caps);
    const gboolean negotiated = parent().sink_event(filter, gst_event_ref(event));
    if (!negotiated)
      explain_refusal(filter, caps);
    return negotiated;
  });
}

gboolean decide_allocation(GstBaseTransform* filter, GstQuery* query) {
  const bool decided = attempt(filter, [&] {
    GstCaps* caps = nullptr;
    gst_query_parse_allocation(query, &caps, nullptr);
    const GstStructure* structure = gst_caps_get_structure(caps, 0);
    const raw::Frame frame = frame_of(structure);
    require_pool(query, raw::checked_output_bytes(frame, output_stride(structure, frame)));
  });
  return decided && parent().decide_allocation(filter, query);
}

gboolean propose_allocation(GstBaseTransform* filter, GstQuery* decided, GstQuery* query) {
  if (decided != nullptr)
    parent().propose_allocation(filter, decided, query);
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  return TRUE;
}

void before_transform(GstBaseTransform* filter, GstBuffer* buffer) {
  if (filter->segment.format != GST_FORMAT_TIME || !GST_BUFFER_PTS_IS_VALID(buffer))
    return;
  const GstClockTime time =
      gst_segment_to_stream_time(&filter->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  if (GST_CLOCK_TIME_IS_VALID(time))
    gst_object_sync_values(GST_OBJECT(filter), time);
}

void apply_changes(GstBaseTransform* filter) {
  const Ref<GstCaps> caps = adopt(gst_pad_get_current_caps(filter->sinkpad));
  if (!caps && !GST_PAD_IS_FLUSHING(filter->sinkpad))
    throw raw::Error("The input has no caps. For a file or a pipe, put bayerpackedparse first");
  if (caps && state_of(filter).has_changed()) {
    latch_and_check(state_of(filter), caps.get());
    gst_base_transform_reconfigure_src(filter);
  }
}

GstFlowReturn submit_input_buffer(GstBaseTransform* filter, gboolean discont, GstBuffer* buffer) {
  if (!attempt(filter, [&] { apply_changes(filter); })) {
    gst_buffer_unref(buffer);
    return GST_FLOW_ERROR;
  }
  return parent().submit_input_buffer(filter, discont, buffer);
}

// False when a pad has lost its caps, as it does while the element stops.
bool ensure_conversion(GstBaseTransform* filter) {
  FilterState& state = state_of(filter);
  if (state.conversion)
    return true;
  const Ref<GstCaps> input = adopt(gst_pad_get_current_caps(filter->sinkpad));
  const Ref<GstCaps> output = adopt(gst_pad_get_current_caps(filter->srcpad));
  if (!input || !output)
    return false;
  state.conversion =
      std::make_unique<Conversion>(*state.operation, state.in_force(), input.get(), output.get());
  GST_CAT_INFO_OBJECT(state.category, filter, "%s", state.conversion->description().c_str());
  return true;
}

// The route depends on each buffer's stride and owners, so it is chosen here and not with the caps.
// The pool, which allocates, is not touched until the input is known to hold a frame.
GstFlowReturn prepare_output_buffer(GstBaseTransform* filter, GstBuffer* input,
                                    GstBuffer** output) {
  return guarded(filter, GST_FLOW_ERROR, [&] {
    if (!ensure_conversion(filter))
      return GST_PAD_IS_FLUSHING(filter->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
    const Route route = state_of(filter).conversion->accept(input);
    if (const std::string doubt = state_of(filter).conversion->new_doubt(input); !doubt.empty())
      post(filter, GST_MESSAGE_WARNING, raw::Error(doubt));
    if (route == Route::copy)
      return parent().prepare_output_buffer(filter, input, output);
    if (route == Route::in_place)
      gst_base_transform_set_in_place(filter, TRUE);
    *output = input;
    return GST_FLOW_OK;
  });
}

GstFlowReturn transform(GstBaseTransform* filter, GstBuffer* input, GstBuffer* output) {
  FilterState& state = state_of(filter);
  GST_CAT_LOG_OBJECT(state.category, filter, "%s", input == output ? "passthrough" : "transform");
  if (input == output)
    return GST_FLOW_OK;
  return attempt(filter, [&] { state.conversion->convert(input, output); }) ? GST_FLOW_OK
                                                                            : GST_FLOW_ERROR;
}

GstFlowReturn transform_ip(GstBaseTransform* filter, GstBuffer* buffer) {
  FilterState& state = state_of(filter);
  GST_CAT_LOG_OBJECT(state.category, filter, "transform_ip");
  // Left set, it would make the base class drop the pool at the next negotiation.
  gst_base_transform_set_in_place(filter, FALSE);
  return attempt(filter, [&] { state.conversion->convert_in_place(buffer); }) ? GST_FLOW_OK
                                                                              : GST_FLOW_ERROR;
}

gboolean transform_meta(GstBaseTransform* filter, GstBuffer* /*output*/, GstMeta* meta,
                        GstBuffer* /*input*/) {
  return still_holds(meta, state_of(filter).conversion->keeps_size());
}

gboolean start(GstBaseTransform* filter) {
  return attempt(filter, [&] { check_format_text(state_of(filter).wanted()); });
}

gboolean stop(GstBaseTransform* filter) {
  state_of(filter).unlatch();
  state_of(filter).operation->reset();
  return TRUE;
}

void set_property(GObject* filter, guint /*id*/, const GValue* value,
                  GParamSpec* /*spec*/) noexcept {
  filter_change(filter,
                [&](FilterSettings& settings) { settings.threads = g_value_get_uint(value); });
}

void get_property(GObject* filter, guint /*id*/, GValue* value, GParamSpec* /*spec*/) noexcept {
  g_value_set_uint(value, filter_settings(filter).threads);
}

void finalize(GObject* filter) {
  delete &state_of(filter);
  G_OBJECT_CLASS(gst_bayer_filter_parent_class)->finalize(filter);
}

}  // namespace

static void gst_bayer_filter_class_init(GstBayerFilterClass* klass) {
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, kThreads,
      g_param_spec_uint("n-threads", "Threads",
                        "Maximum number of threads to share a frame's rows (0 = one for each CPU)",
                        0, G_MAXUINT, 1, kWhilePlaying));

  GstBaseTransformClass& base = klass->parent;
  base.transform_caps = transform_caps;
  base.fixate_caps = fixate_caps;
  base.set_caps = set_caps;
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
  gst_type_mark_as_plugin_api(gst_bayer_filter_get_type(), GstPluginAPIFlags{});
}

static void gst_bayer_filter_init(GstBayerFilter* self) {
  self->state = new FilterState;
  gst_base_transform_set_qos_enabled(&self->parent, TRUE);
  // Or the base class would clear the flag.
  gst_base_transform_set_gap_aware(&self->parent, TRUE);
}

void filter_set_up(gpointer filter, std::unique_ptr<Operation> operation,
                   GstDebugCategory* category) {
  state_of(filter).operation = std::move(operation);
  state_of(filter).category = category;
}

Operation& filter_operation(gpointer filter) { return *state_of(filter).operation; }

FilterSettings filter_settings(gpointer filter) { return state_of(filter).wanted(); }

void filter_change(gpointer filter, const std::function<void(FilterSettings&)>& change) {
  state_of(filter).change(change);
}

}  // namespace bayerpacked
