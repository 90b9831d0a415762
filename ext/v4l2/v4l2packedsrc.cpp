// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-v4l2packedsrc
 *
 * Captures raw Bayer or grey from a V4L2 device, in the packed formats that v4l2src lacks too.
 * It sets a board's media graph up, and can steer the sensor's exposure.
 *
 * |[
 * gst-launch-1.0 v4l2packedsrc auto-exposure=true auto-rotate=true ! bayerdevelop ! autovideosink
 * ]|
 */
#include <gst/base/gstpushsrc.h>
#include <gst/tag/tag.h>

#include <atomic>
#include <mutex>
#include <set>
#include <utility>

#include "glue/bayer2rgb_guard.h"
#include "glue/caps.h"
#include "glue/locked.h"
#include "glue/property.h"
#include "glue/upstream_queries.h"
#include "raw/format/names.h"
#include "v4l2/capture/stream.h"
#include "v4l2/driver/mounting.h"
#include "v4l2/elements.h"
#include "v4l2/negotiate/configure.h"

namespace bayerpacked::v4l2 {

constexpr const char* kDefaultDevice = "/dev/video0";

struct SourceSettings {
  std::optional<std::string> path = kDefaultDevice;
  IoMode io_mode = kAuto;
  MediaSetup media_setup = kSetUpIfNeeded;
  std::optional<std::string> input_format;
  std::shared_ptr<const GstStructure> controls;
  std::optional<unsigned> sample_shift;
  bool auto_exposure = false;
  bool auto_rotate = false;
};

struct SourceState {
  Locked<SourceSettings> settings;
  Locked<std::shared_ptr<const Camera>> camera;
  // Controls are set more than once, but each warning is posted once.
  Locked<std::set<std::string>> warnings;
  // Set when extra-controls changes a flip or the blanking, which needs a new stream.
  std::atomic<bool> must_restart = false;

  // Held while controls or a mode are set. A bus handler may set controls from within.
  std::recursive_mutex setting;
  bool is_configured = false;
  std::function<void()> restore_geometry;  // undoes flips and blanking set before any mode

  std::atomic<GstClockTime> frame_time = GST_CLOCK_TIME_NONE;
  std::atomic<unsigned> buffer_count = 1;
  std::atomic<unsigned> sample_shift = 0;

  // The streaming thread's, except that any may flush the poll, and poll the stream's controls
  // while it holds `setting`.
  Ref<GstPoll> poll;
  std::optional<Configuration> configuration;
  Downstream downstream;
  std::unique_ptr<Stream> stream;
};

struct GstV4l2PackedSrc {
  GstPushSrc parent;
  SourceState* state;
};

using GstV4l2PackedSrcClass = GstPushSrcClass;
G_DEFINE_TYPE(GstV4l2PackedSrc, gst_v4l2_packed_src, GST_TYPE_PUSH_SRC)

namespace {

GST_DEBUG_CATEGORY_STATIC(category);

// The latency that is reported until the frame rate is known.
constexpr GstClockTime kUsualFrameTime = GST_SECOND / 30;

SourceState& state_of(gpointer self) { return *static_cast<GstV4l2PackedSrc*>(self)->state; }

void warn(gpointer self, const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    if (state_of(self).warnings.with([&](auto& said) { return said.insert(warning).second; }))
      post(self, GST_MESSAGE_WARNING, ResourceError(GST_RESOURCE_ERROR_SETTINGS, warning));
  }
}

void forget_warnings(gpointer self) {
  state_of(self).warnings.with([](auto& said) { said.clear(); });
}

// Those of extra-controls, and the flips that auto-rotate adds.
std::shared_ptr<const GstStructure> wanted_controls(gpointer self, const Hardware& hardware) {
  const SourceSettings settings = state_of(self).settings.copy();
  return settings.auto_rotate ? with_upright_flips(settings.controls, *hardware.sensor.file())
                              : settings.controls;
}

void set_controls(gpointer self, const Hardware& hardware) {
  SourceState& state = state_of(self);
  const std::shared_ptr<const GstStructure> requests = wanted_controls(self, hardware);
  ControlWarnings warnings;
  if (!state.is_configured) {
    // While another program streams from this sensor, its controls wait until our mode is set.
    if (hardware.is_in_use())
      return;
    if (!state.restore_geometry && hardware.board && requests)
      state.restore_geometry = hardware.controls.geometry_restorer(requests.get());
    hardware.controls.set(requests.get(), Controls::Group::geometry, warnings);
  }
  if (state.stream)
    state.stream->poll_controls();
  hardware.controls.set(requests.get(), Controls::Group::other, warnings);
  if (state.stream)
    state.stream->poll_controls();
  warn(self, warnings.failures);
  // A control's range depends on the mode, so clamping is reported only once the mode is set.
  if (state.is_configured)
    warn(self, warnings.adjustments);
}

std::optional<raw::Format> input_format_of(const SourceSettings& settings) {
  if (!settings.input_format || settings.input_format->empty())
    return std::nullopt;
  return raw::parse_format(*settings.input_format);
}

std::shared_ptr<const Camera> ask_for_offer(gpointer self,
                                            std::shared_ptr<const Hardware> hardware) {
  auto camera = std::make_shared<const Camera>(std::move(hardware),
                                               input_format_of(state_of(self).settings.copy()));
  GST_CAT_INFO_OBJECT(category, self, "%s offers %" GST_PTR_FORMAT,
                      camera->hardware->device->name().c_str(), camera->offer.caps());
  state_of(self).camera.with([&](auto& current) { current = camera; });
  return camera;
}

void open_camera(gpointer self) {
  SourceState& state = state_of(self);
  state.poll = adopt(gst_poll_new(TRUE));
  if (!state.poll)
    throw ResourceError(GST_RESOURCE_ERROR_OPEN_READ, "Cannot create a poll: ", g_strerror(errno));
  forget_warnings(self);
  const auto hardware =
      std::make_shared<Hardware>(state.settings.copy().path.value_or(kDefaultDevice));
  const std::lock_guard lock(state.setting);
  // First, because a flip changes the Bayer order on offer.
  set_controls(self, *hardware);
  ask_for_offer(self, hardware);
}

void on_new_controls(GObject* self, const GstStructure* before) {
  SourceState& state = state_of(self);
  const std::lock_guard lock(state.setting);
  const std::shared_ptr<const Camera> camera = state.camera.copy();
  if (!camera)
    return;
  forget_warnings(self);
  attempt(self, [&] {
    if (!state.is_configured) {
      set_controls(self, *camera->hardware);
      ask_for_offer(self, camera->hardware);
    } else if (camera->hardware->controls.would_change_geometry(
                   wanted_controls(self, *camera->hardware).get(), before)) {
      state.must_restart = true;
      gst_pad_mark_reconfigure(GST_BASE_SRC_PAD(self));
    } else {
      set_controls(self, *camera->hardware);
    }
  });
}

// The old stream ends after the lock is released.
void replace_stream(SourceState& state, std::unique_ptr<Stream> stream) {
  const std::lock_guard lock(state.setting);
  state.stream.swap(stream);
}

// Downstream is asked to let go of its frames, since an imported pool cannot be reused until then.
void end_stream(GstBaseSrc* self) {
  if (state_of(self).stream)
    gst_pad_peer_query(self->srcpad, adopt(gst_query_new_drain()).get());
  replace_stream(state_of(self), nullptr);
}

GstStateChangeReturn change_state(GstElement* self, GstStateChange transition) {
  if (transition == GST_STATE_CHANGE_NULL_TO_READY && !attempt(self, [&] { open_camera(self); }))
    return GST_STATE_CHANGE_FAILURE;
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS(gst_v4l2_packed_src_parent_class)->change_state(self, transition);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL) {
    const std::lock_guard lock(state_of(self).setting);
    state_of(self).restore_geometry = nullptr;
    state_of(self).camera.with([](auto& camera) { camera.reset(); });
  }
  return result;
}

GstCaps* get_caps(GstBaseSrc* self, GstCaps* filter) {
  const std::shared_ptr<const Camera> camera = state_of(self).camera.copy();
  Ref<GstCaps> caps = adopt(camera ? gst_caps_ref(camera->offer.caps())
                                   : gst_pad_get_pad_template_caps(self->srcpad));
  return filter != nullptr ? gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST)
                           : caps.release();
}

void reconfigure(GstBaseSrc* self, GstCaps* acceptable, bool has_new_controls) {
  SourceState& state = state_of(self);
  end_stream(self);
  const std::lock_guard lock(state.setting);
  state.configuration.reset();
  state.is_configured = false;
  const std::shared_ptr<const Hardware> hardware = state.camera.copy()->hardware;
  const SourceSettings settings = state.settings.copy();
  const std::shared_ptr<const GstStructure> controls = wanted_controls(self, *hardware);
  if (has_new_controls || hardware->controls.would_change_geometry(controls.get()))
    set_controls(self, *hardware);
  auto changes = std::make_unique<Changes>([hardware] { return hardware->is_in_use(); });
  if (state.restore_geometry)
    changes->on_undo(std::exchange(state.restore_geometry, nullptr));
  // The graph may have changed since the last offer.
  state.configuration = configure(*ask_for_offer(self, hardware), acceptable, settings.media_setup,
                                  controls.get(), std::move(changes));
  if (settings.sample_shift)
    state.configuration->sample_shift = *settings.sample_shift;
  state.sample_shift = state.configuration->sample_shift;
  state.is_configured = true;
  warn(self, state.configuration->warnings);
  if (const std::optional<std::string> obstacle =
          settings.auto_rotate ? why_flips_cannot_right(*hardware->sensor.file()) : std::nullopt) {
    warn(self, {raw::text("auto-rotate does nothing, since ", *obstacle,
                          ". Add `videoflip video-direction=auto` after bayerdevelop")});
  }
}

gboolean negotiate(GstBaseSrc* self) {
  return guarded(self, FALSE, [&]() -> gboolean {
    SourceState& state = state_of(self);
    const Ref<GstCaps> acceptable = adopt(gst_pad_peer_query_caps(self->srcpad, nullptr));
    const bool has_new_controls = state.must_restart.exchange(false);
    // Any relinking downstream renegotiates, so the camera restarts only if it has to.
    if (has_new_controls || !state.configuration ||
        !gst_caps_can_intersect(state.configuration->caps.get(), acceptable.get()))
      reconfigure(self, acceptable.get(), has_new_controls);
    check_bayer2rgb_survives(self->srcpad,
                             frame_of(gst_caps_get_structure(state.configuration->caps.get(), 0)));
    return gst_base_src_set_caps(self, state.configuration->caps.get());
  });
}

gboolean decide_allocation(GstBaseSrc* self, GstQuery* query) {
  SourceState& state = state_of(self);
  Downstream downstream{.reads_video_meta = gst_query_find_allocation_meta(
                                                query, GST_VIDEO_META_API_TYPE, nullptr) != FALSE};
  if (gst_query_get_n_allocation_pools(query) > 0) {
    GstBufferPool* pool = nullptr;
    gst_query_parse_nth_allocation_pool(query, 0, &pool, nullptr, &downstream.buffers_held,
                                        nullptr);
    downstream.pool = adopt(pool);
  }
  // The buffers are the driver's, so the base class must not set a pool up.
  while (gst_query_get_n_allocation_pools(query) > 0)
    gst_query_remove_nth_allocation_pool(query, 0);
  if (state.stream && !attempt(self, [&] { state.stream->adapt_to(downstream); }))
    return FALSE;
  state.downstream = std::move(downstream);
  return TRUE;
}

void start_stream(GstPushSrc* self, const Configuration& configuration) {
  SourceState& state = state_of(self);
  const SourceSettings settings = state.settings.copy();
  const std::shared_ptr<const Hardware> hardware = state.camera.copy()->hardware;
  replace_stream(
      state, std::make_unique<Stream>(GST_ELEMENT(self), state.poll.get(), hardware, configuration,
                                      settings.media_setup, settings.io_mode, state.downstream));
  const std::vector<std::string> changes = configuration.changes->keep();
  if (hardware->board && !changes.empty()) {
    post(self, GST_MESSAGE_INFO,
         ResourceError(GST_RESOURCE_ERROR_SETTINGS, "For \"", hardware->board->sensor_name(),
                       "\" on ", hardware->board->media()->path(), ": ", raw::joined(changes)));
  }
}

GstFlowReturn create(GstPushSrc* self, GstBuffer** buffer) {
  return guarded(self, GST_FLOW_ERROR, [&] {
    SourceState& state = state_of(self);
    if (!state.configuration)
      return GST_FLOW_NOT_NEGOTIATED;
    if (!state.stream)
      start_stream(self, *state.configuration);
    const bool auto_exposure =
        state.settings.with([](const auto& now) { return now.auto_exposure; });
    *buffer = state.stream->next(auto_exposure).release();
    state.buffer_count = state.stream->buffer_count();
    if (state.frame_time.exchange(state.stream->frame_time()) != state.stream->frame_time())
      gst_element_post_message(GST_ELEMENT(self), gst_message_new_latency(GST_OBJECT(self)));
    return *buffer != nullptr ? GST_FLOW_OK : GST_FLOW_FLUSHING;
  });
}

gboolean query(GstBaseSrc* self, GstQuery* query) {
  if (is_shift_query(query)) {
    answer_shift_query(query, state_of(self).sample_shift);
    return TRUE;
  }
  if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS(gst_v4l2_packed_src_parent_class)->query(self, query);
  const GstClockTime known = state_of(self).frame_time;
  const GstClockTime frame_time = GST_CLOCK_TIME_IS_VALID(known) ? known : kUsualFrameTime;
  gst_query_set_latency(query, TRUE, frame_time, frame_time * state_of(self).buffer_count);
  return TRUE;
}

template <gboolean kFlushing>
gboolean set_flushing(GstBaseSrc* self) {
  if (GstPoll* poll = state_of(self).poll.get())
    gst_poll_set_flushing(poll, kFlushing);
  return TRUE;
}

gboolean stop(GstBaseSrc* self) {
  SourceState& state = state_of(self);
  replace_stream(state, nullptr);
  const std::lock_guard lock(state.setting);
  state.configuration.reset();
  state.is_configured = false;
  state.downstream = {};
  state.frame_time = GST_CLOCK_TIME_NONE;
  return TRUE;
}

void finalize(GObject* self) {
  delete &state_of(self);
  G_OBJECT_CLASS(gst_v4l2_packed_src_parent_class)->finalize(self);
}

void install_properties(GObjectClass* klass) {
  static constexpr auto kIoModes = std::to_array<GEnumValue>({
      {kAuto, "mmap, or rw where the device has only that", "auto"},
      {kRead, "Copy with read()", "rw"},
      {kMmap, "Map the driver's buffers", "mmap"},
      {kUserPointer, "Have the driver fill system memory", "userptr"},
      {kDmabuf, "Export the driver's buffers as DMABufs", "dmabuf"},
      {kDmabufImport, "Have the driver fill downstream's DMABufs", "dmabuf-import"},
      {},
  });
  static constexpr auto kMediaSetups = std::to_array<GEnumValue>({
      {kSetUpIfNeeded, "Link the sensor to the node and set each pad, where that is needed",
       "auto"},
      {kNeverSetUp, "Change no link and no pad", "never"},
      {},
  });
  const Properties<SourceSettings> properties(
      klass, [](GObject* self, const auto& visit) { state_of(self).settings.with(visit); });
  properties.add(
      g_param_spec_string("device", "Device", "The device's path, opened on the way to READY",
                          kDefaultDevice, kReadWrite),
      &SourceSettings::path);
  properties.add(
      g_param_spec_enum("io-mode", "IO mode", "How frames get out of the driver",
                        register_enum("GstV4l2PackedIoMode", kIoModes.data()), kAuto, kUntilReady),
      &SourceSettings::io_mode);
  properties.add(
      g_param_spec_enum("media-setup", "Media setup", "Whether to set a board's media graph up",
                        register_enum("GstV4l2PackedMediaSetup", kMediaSetups.data()),
                        kSetUpIfNeeded, kUntilReady),
      &SourceSettings::media_setup);
  properties.add(g_param_spec_string("input-format", "Input format",
                                     "What the frames really are, whatever the driver claims",
                                     nullptr, kUntilReady),
                 &SourceSettings::input_format);
  properties.add_custom(
      g_param_spec_int("sample-shift", "Sample shift",
                       "Junk bits below the sample in each 16-bit word, which are shifted out "
                       "(-1 = as the driver is known to have them)",
                       -1, 15, -1, kUntilReady),
      [](SourceSettings& settings, const GValue* value) {
        const gint shift = g_value_get_int(value);
        settings.sample_shift = shift < 0 ? std::nullopt : std::optional<unsigned>(shift);
      },
      [](SourceSettings& settings, GValue* value) {
        g_value_set_int(value,
                        settings.sample_shift ? static_cast<gint>(*settings.sample_shift) : -1);
      });
  properties.add(
      g_param_spec_boolean("auto-exposure", "Auto exposure",
                           "Steer the sensor's exposure, then its gain", FALSE, kWhilePlaying),
      &SourceSettings::auto_exposure);
  properties.add(
      g_param_spec_boolean(
          "auto-rotate", "Auto rotate",
          "Set the sensor's flips so that the picture is upright, which may change the Bayer order",
          FALSE, kUntilReady),
      &SourceSettings::auto_rotate);
}

void install_extra_controls(GObjectClass* klass) {
  install_property(
      klass,
      g_param_spec_boxed("extra-controls", "Extra controls",
                         "V4L2 controls of the node, the sensor or the lens to set, such as "
                         "c,exposure=800,analogue_gain=100",
                         GST_TYPE_STRUCTURE, kWhilePlaying),
      [](GObject* self, const GValue* value) {
        const auto before = state_of(self).settings.with([&](SourceSettings& settings) {
          return std::exchange(settings.controls,
                               adopt(static_cast<GstStructure*>(g_value_dup_boxed(value))));
        });
        on_new_controls(self, before.get());
      },
      [](GObject* self, GValue* value) {
        g_value_set_boxed(value, state_of(self).settings.copy().controls.get());
      });
}

}  // namespace

static void gst_v4l2_packed_src_class_init(GstV4l2PackedSrcClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "v4l2packedsrc", 0, "V4L2 source for packed raw formats");
  // Despite its name, this registers the capturing tags too.
  gst_tag_register_musicbrainz_tags();
  install_properties(G_OBJECT_CLASS(klass));
  install_extra_controls(G_OBJECT_CLASS(klass));
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  element->change_state = change_state;
  gst_element_class_set_static_metadata(
      element, "Packed raw V4L2 source", "Source/Video",
      "Captures raw Bayer or grey frames, packed or not, from a V4L2 device", kAuthor);
  add_pad_template(element, GST_PAD_SRC, caps_with(is_capturable));

  GstBaseSrcClass* base = GST_BASE_SRC_CLASS(klass);
  base->get_caps = get_caps;
  base->negotiate = negotiate;
  base->decide_allocation = decide_allocation;
  base->query = query;
  base->unlock = set_flushing<TRUE>;
  base->unlock_stop = set_flushing<FALSE>;
  base->stop = stop;
  klass->create = create;
}

static void gst_v4l2_packed_src_init(GstV4l2PackedSrc* self) {
  self->state = new SourceState;
  gst_base_src_set_live(GST_BASE_SRC(self), TRUE);
  gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}

}  // namespace bayerpacked::v4l2
